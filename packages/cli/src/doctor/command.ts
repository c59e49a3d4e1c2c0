import { messageOf, type Application } from '@soglia/core';
import { Command } from 'commander';
import { configOption, withExistingApplication } from '../config.js';
import { CHECKS, type Finding } from './checks.js';

export function doctorCommand(): Command {
  return new Command('doctor')
    .description('Check the installation, and say how to mend what is wrong.')
    .addOption(configOption())
    .action(async ({ config }: { config?: string }) => {
      try {
        // Trying out new settings must not keep the running nodes from starting again.
        await withExistingApplication(config, examine, { rotateSecret: false });
      } catch (error) {
        report('start', { level: 'problem', text: messageOf(error) });
      }
    });
}

async function examine(app: Application): Promise<void> {
  report('database', { level: 'ok', text: 'It answers, and is up to date.' });
  const text = app.settings.previousSecret
    ? 'It or SOGLIA_PREVIOUS_SECRET opens this database. Start with both, then drop the previous.'
    : 'It opens this database.';
  report('secret', { level: 'ok', text });
  for (const [subject, check] of Object.entries(CHECKS)) report(subject, await check(app));
}

function report(subject: string, { level, text }: Finding): void {
  console.log(`${level.padEnd(8)} ${subject.padEnd(13)} ${text}`);
  if (level === 'problem') process.exitCode = 1;
}

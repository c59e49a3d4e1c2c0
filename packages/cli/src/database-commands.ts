import { resolve } from 'node:path';
import { backUp, copyDatabase, createAuth, messageOf } from '@soglia/core';
import { Command } from 'commander';
import { configOption, loadConfig, withExistingApplication } from './config.js';

export function backupCommand(): Command {
  return new Command('backup')
    .description('Copy the SQLite database to a new file. The server may be running.')
    .argument('<file>')
    .addOption(configOption())
    .action((file: string, { config }: { config?: string }) =>
      withExistingApplication(config, async (app) => {
        await backUp(app.db, resolve(file));
        console.log(
          `Wrote ${file}. It opens only with the present secret, so keep a copy of that too.`,
        );
      }),
    );
}

export function databaseCommand(): Command {
  const command = new Command('db').description('Move the database.');
  command
    .command('copy')
    .description(
      'Copy a SQLite installation to an empty PostgreSQL database. Stop the server first.',
    )
    .argument('<url>', 'postgres://…')
    .addOption(configOption())
    .action((database: string, { config }: { config?: string }) =>
      withExistingApplication(config, async (source) => {
        if (!/^postgres(ql)?:/i.test(database))
          throw new Error('The target must be a postgres:// URL.');
        const { secret, publicUrl } = source.settings;
        const options = { database, secret, publicUrl, backgroundJobs: false, rateLimits: true };
        const target = await createAuth({ ...(await loadConfig(config)), ...options }).catch(
          blameTarget,
        );
        const rows = await copyDatabase(source.db, target.db).finally(() => target.close());
        console.log(
          `Copied ${rows} rows. Now set SOGLIA_DATABASE_URL to it, and SOGLIA_SECRET to the present secret.`,
        );
      }),
    );
  return command;
}

// The usual advice names the variable, which here holds the source.
function blameTarget(error: unknown): never {
  const advice = /SOGLIA_DATABASE_URL \(the "database" option\)/;
  throw new Error(messageOf(error).replace(advice, "the target's URL"), { cause: error });
}

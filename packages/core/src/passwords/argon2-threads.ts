import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { Options } from '@node-rs/argon2';
import { MINUTE_MS } from '../clock.js';
import { Thread } from './thread.js';

type Task = { password: string; cost: Options } | { password: string; stored: string };

// On a busy core this leaves a hash one part in twenty, so a flood of sign-ins holds up few checks.
const NICENESS = 13;

// Only on Linux has a thread a priority of its own; elsewhere the whole process would get it.
const SOURCE = `
  Promise.all([import('node:worker_threads'), import('node:os')]).then(async ([threads, os]) => {
    const { default: argon2 } = await import(threads.workerData);
    try {
      if (os.platform() === 'linux') os.setPriority(Math.min(os.getPriority() + ${NICENESS}, 19));
    } catch {
      // A sandbox may forbid it.
    }
    const matches = (stored, password) => {
      try {
        return argon2.verifySync(stored, password);
      } catch {
        return false;
      }
    };
    threads.parentPort.on('message', ({ password, cost, stored }) =>
      threads.parentPort.postMessage({
        result: cost ? argon2.hashSync(password, cost) : matches(stored, password),
      }),
    );
  });`;

const free: Thread<Task, unknown>[] = [];

/** The caller limits how many run at once, here and in `verifyOnThread`. */
export function hashOnThread(password: string, cost: Options): Promise<string> {
  return run({ password, cost }) as Promise<string>;
}

/** A malformed hash matches nothing. */
export async function verifyOnThread(password: string, stored: string): Promise<boolean> {
  return (await run({ password, stored })) === true;
}

async function run(task: Task): Promise<unknown> {
  const thread = free.pop() ?? new Thread(SOURCE, { workerData: libraryUrl(), idleMs: MINUTE_MS });
  try {
    return await thread.run(task);
  } finally {
    free.push(thread);
  }
}

function libraryUrl(): string {
  return pathToFileURL(createRequire(import.meta.url).resolve('@node-rs/argon2')).href;
}

import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import { isJsonObject } from '@soglia/core';
import { Fault } from '../fault.js';
import type { Job, Outcome } from './jobs.js';

// A thread runs built code, also where this file runs from its source.
const ENTRY = new URL('../../../dist/server/thread/worker.js', import.meta.url);
const IDLE_MS = 60_000;

interface Waiting {
  job: Job;
  signal: AbortSignal;
  settle: (outcome: Promise<Outcome> | Outcome) => void;
}

const TOO_SLOW = {
  fault: 'The document was not read in time: it is too costly, or the server is too busy.',
};
const TOO_MANY = { fault: 'Too many large documents are waiting to be read. Try again.' };

function isOutcome(message: unknown): message is Outcome {
  return isJsonObject(message) && ('output' in message || 'fault' in message);
}

/** Reads documents one at a time on a thread, which starts at the first and ends when idle. */
export class ReadingThread {
  private worker: Worker | undefined;
  private idle: NodeJS.Timeout | undefined;
  private readonly queue: Waiting[] = [];
  private isBusy = false;

  constructor(private readonly limits = { deadlineMs: 9000, maxWaiting: 64 }) {}

  async read(job: Job): Promise<unknown> {
    const outcome = await new Promise<Outcome>((settle) => {
      const signal = AbortSignal.timeout(this.limits.deadlineMs);
      signal.onabort = () => settle(TOO_SLOW);
      // The smallest first, so that a flood of large ones keeps no ordinary sign-in out.
      this.queue.push({ job, signal, settle });
      this.queue.sort((first, second) => first.job.xml.length - second.job.xml.length);
      if (this.queue.length > this.limits.maxWaiting) this.queue.pop()?.settle(TOO_MANY);
      if (!this.isBusy) void this.drain();
    });
    if ('fault' in outcome) throw new Fault(outcome.fault);
    return outcome.output;
  }

  private async drain(): Promise<void> {
    this.isBusy = true;
    clearTimeout(this.idle);
    for (let next = this.queue.shift(); next; next = this.queue.shift()) {
      if (next.signal.aborted) continue;
      const outcome = this.run(next);
      next.settle(outcome);
      await outcome.catch(() => undefined);
    }
    this.isBusy = false;
    this.worker?.unref();
    this.idle = setTimeout(() => this.stop(), IDLE_MS).unref();
  }

  private async run({ job, signal }: Waiting): Promise<Outcome> {
    try {
      const worker = (this.worker ??= new Worker(ENTRY, { execArgv: [] }).on(
        'error',
        () => undefined,
      ));
      worker.ref();
      worker.postMessage(job);
      // Under `node --watch`, Node sends messages of its own from a worker.
      for await (const [message] of on(worker, 'message', { signal, close: ['exit'] })) {
        if (isOutcome(message)) return message;
      }
      throw new Error('The thread ended without an outcome.');
    } catch (error) {
      this.stop();
      if (signal.aborted) return TOO_SLOW;
      throw error;
    }
  }

  private stop(): void {
    void this.worker?.terminate();
    this.worker = undefined;
  }
}

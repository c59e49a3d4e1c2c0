import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import { isJsonObject } from '../json.js';

interface ThreadOptions {
  workerData?: unknown;
  /** Ends the worker when it has had no task for so long. */
  idleMs?: number;
}

/** A worker that answers each task with `{ result }`. A task starts it; it keeps no process alive. */
export class Thread<Task, Result> {
  private worker: Worker | undefined;
  private last: Promise<unknown> = Promise.resolve();
  private idle: NodeJS.Timeout | undefined;

  /** The source is text, so that no build step matters. */
  constructor(
    private readonly source: string,
    private readonly options: ThreadOptions = {},
  ) {}

  /** Tasks are taken one at a time. After a failure, the next one gets a new worker. */
  run(task: Task): Promise<Result> {
    const result = this.last.then(() => this.ask(task));
    this.last = result.catch(() => this.close());
    return result;
  }

  async close(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    clearTimeout(this.idle);
    await worker?.terminate();
  }

  private async ask(task: Task): Promise<Result> {
    const { workerData, idleMs } = this.options;
    this.worker ??= new Worker(this.source, { eval: true, execArgv: [], workerData });
    const { worker } = this;
    clearTimeout(this.idle);
    worker.postMessage(task);
    worker.ref();
    const result = await resultOf<Result>(worker);
    worker.unref();
    if (idleMs) this.idle = setTimeout(() => void this.close(), idleMs).unref();
    return result;
  }
}

// Under `node --watch`, Node sends messages of its own from a worker. None may pass for a result.
async function resultOf<Result>(worker: Worker): Promise<Result> {
  for await (const [message] of on(worker, 'message', { close: ['exit'] })) {
    if (isJsonObject(message) && 'result' in message) return message.result as Result;
  }
  throw new Error('A thread ended without a result.');
}

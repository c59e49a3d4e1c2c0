import { Thread } from '../thread.js';

export interface Chain {
  algorithm: string;
  first: Uint8Array;
  /** Follows the previous digest in each further round. */
  suffix: Uint8Array;
  furtherRounds: number;
}

// Node has no call that chains digests on the thread pool.
const SOURCE = `
  Promise.all([import('node:worker_threads'), import('node:crypto')]).then(([threads, crypto]) => {
    threads.parentPort.on('message', ({ algorithm, first, suffix, furtherRounds }) => {
      let digest = crypto.hash(algorithm, first, 'buffer');
      for (let round = 0; round < furtherRounds; round += 1) {
        digest = crypto.hash(algorithm, Buffer.concat([digest, suffix]), 'buffer');
      }
      threads.parentPort.postMessage({ result: new Uint8Array(digest) });
    });
  });`;

/** A thread for chains of digests. It takes them one at a time. */
export class DigestWorker {
  private readonly thread = new Thread<Chain, Uint8Array>(SOURCE);

  async run({ first, suffix, ...rest }: Chain): Promise<Buffer> {
    // Copies, since a pooled buffer would take its neighbours' bytes along.
    const chain = { ...rest, first: new Uint8Array(first), suffix: new Uint8Array(suffix) };
    return Buffer.from(await this.thread.run(chain));
  }

  close(): Promise<void> {
    return this.thread.close();
  }
}

import { availableParallelism } from 'node:os';
import { serverBusy } from '../errors.js';
import { Turnstile } from '../store/turnstile.js';
import { hashOnThread, verifyOnThread } from './argon2-threads.js';

/** Rebind it in `app.container` to hash differently. It must still verify the stored hashes. */
export abstract class PasswordHasher {
  abstract hash(password: string): Promise<string>;
  abstract verify(password: string, hash: string): Promise<boolean>;
}

const COST = { memoryCost: 19 * 1024, timeCost: 2, parallelism: 1 };

/** What `Argon2Hasher` makes. Such a hash needs no upgrade, whoever made it. */
export const OWN_HASH = new RegExp(
  `^\\$argon2id\\$v=19\\$m=${COST.memoryCost},t=${COST.timeCost},p=${COST.parallelism}` +
    '\\$[A-Za-z\\d+/]{22}\\$[A-Za-z\\d+/]{43}$',
);

// Capped, since a container may see many more cores than it has time or memory for.
const DEFAULT_WIDTH = Math.min(availableParallelism(), 4);

/** argon2id, on `width` threads. When too many are waiting, more are refused with 503. */
export class Argon2Hasher extends PasswordHasher {
  static readonly needs = [] as const;
  private readonly queue: Turnstile;

  constructor({ width = DEFAULT_WIDTH, maxWaiting = 256 } = {}) {
    super();
    this.queue = new Turnstile({ width, maxWaiting, full: serverBusy });
  }

  hash(password: string): Promise<string> {
    return this.queue.run(() => hashOnThread(password, COST));
  }

  verify(password: string, stored: string): Promise<boolean> {
    return this.queue.run(() => verifyOnThread(password, stored));
  }
}

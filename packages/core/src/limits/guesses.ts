import { serverBusy } from '../errors.js';
import type { Database } from '../store/database.js';
import { Turnstile } from '../store/turnstile.js';
import { networkOf } from './address.js';
import { Limits, tooManyRequests, type Limit } from './limits.js';

const FROM_ONE_ADDRESS: Limit = { name: 'guesses:address', max: 10, windowSeconds: 600 };
const FROM_STRANGERS: Limit = { name: 'guesses:account', max: 25, windowSeconds: 600 };
const KNOWN_ADDRESS: Limit = { name: 'guesses:known', max: Infinity, windowSeconds: 90 * 86_400 };
const MAX_WAITING_PER_ACCOUNT = 200;
// Those who wait here have not reached the hasher's queue, so its limit does not bound them.
const MAX_WAITING = 256;

/**
 * Caps wrong guesses at one account's secret. A stranger who uses up the account's allowance keeps
 * out other strangers only: an address that has signed in before has an allowance of its own.
 */
export class Guesses {
  static readonly needs = [Limits] as const;
  private readonly queues = new Map<string, Turnstile>();
  private waiting = 0;

  constructor(private readonly limits: Limits) {}

  /** Runs `check`. It counts as a wrong guess if it throws, unless the fault is the server's. */
  async guard<T>(db: Database, account: string, check: () => Promise<T>): Promise<T> {
    // A guess is counted before it is checked; taking turns keeps right ones from piling up.
    const key = `${db.tenantId}/${account}`;
    const queue =
      this.queues.get(key) ??
      new Turnstile({
        width: 4,
        maxWaiting: MAX_WAITING_PER_ACCOUNT,
        full: () => tooManyRequests(1),
      });
    this.queues.set(key, queue);
    const leave = await (queue.isFull ? this.waitIn(queue) : queue.enter());
    try {
      return await this.counted(db, account, check);
    } finally {
      leave();
      if (queue.isIdle) this.queues.delete(key);
    }
  }

  private async waitIn(queue: Turnstile): Promise<() => void> {
    if (this.waiting >= MAX_WAITING) throw serverBusy();
    this.waiting += 1;
    return queue.enter().finally(() => (this.waiting -= 1));
  }

  private async counted<T>(db: Database, account: string, check: () => Promise<T>): Promise<T> {
    const { limits } = this;
    const pair = `${networkOf(db.origin.address)} ${account}`;
    const usage = await limits.countBeside(db, FROM_ONE_ADDRESS, pair, KNOWN_ADDRESS);
    if (usage.isOver) throw tooManyRequests(usage.retryAfterSeconds);
    const isStranger = !usage.hasUsedBeside;
    if (isStranger) await limits.spend(db, FROM_STRANGERS, account);
    let result: T;
    try {
      result = await check();
    } catch (error) {
      if (Number((error as { status?: unknown } | null)?.status) >= 500) {
        await limits.refund(db, FROM_ONE_ADDRESS, pair);
        if (isStranger) await limits.refund(db, FROM_STRANGERS, account);
      }
      throw error;
    }
    await limits.clear(db, FROM_ONE_ADDRESS, pair);
    if (isStranger) {
      await limits.refund(db, FROM_STRANGERS, account);
      await limits.count(db, KNOWN_ADDRESS, pair);
    }
    return result;
  }
}

import { timingSafeEqual } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { MINUTE_MS } from '../../clock.js';
import { serverBusy } from '../../errors.js';
import { randomText } from '../../keys/random.js';
import type { Database } from '../../store/database.js';
import { Turnstile } from '../../store/turnstile.js';
import { PasswordHasher } from '../hasher.js';
import { MAX_PASSWORD_LENGTH } from '../policy.js';
import { costliestHashes } from './costliest.js';
import type { HeldHash } from './portable.js';
import { HashRegistry } from './registry.js';
import { tagOf } from './stored-form.js';

// Half of Node's thread pool at most, since SQLite, DNS and files wait in it too.
const POOL_SIZE = Number(process.env.UV_THREADPOOL_SIZE) || 4;
const WIDTH = Math.max(1, Math.floor(Math.min(availableParallelism(), POOL_SIZE) / 2));
const KEPT_TIMES = 8;
const MARGIN = 1.25;
/** A longer password's time is not kept, or later refusals would show whose it was. */
const USUAL_PASSWORD_BYTES = 64;

export interface Verdict {
  isRight: boolean;
  /** The time that went into the other system's computation. */
  foreignMs: number;
  /** Whether our own hasher ran too, as it does for a wrapped hash. */
  usedHasher: boolean;
}

/** Checks passwords against foreign hashes, and knows how long that takes on this machine. */
export class ForeignChecker {
  static readonly needs = [HashRegistry, PasswordHasher] as const;
  // A queue of their own, so that slow foreign hashes hold up nobody who has ours.
  private readonly queue = new Turnstile({
    width: WIDTH,
    maxWaiting: 256,
    full: serverBusy,
  });
  private readonly times = new LRUCache<string, number[]>({ max: 500, ttl: 10 * MINUTE_MS });
  private readonly measuring = new Map<string, Promise<unknown>>();

  constructor(
    private readonly registry: HashRegistry,
    private readonly hasher: PasswordHasher,
  ) {}

  async check(password: string, stored: string): Promise<Verdict> {
    const hash = this.registry.open(stored);
    const start = performance.now();
    const result = await this.compute(password, hash, tagOf(stored));
    const foreignMs = performance.now() - start;
    if (typeof result === 'boolean') return { isRight: result, foreignMs, usedHasher: false };
    const isRight = hash.wrapper
      ? await this.hasher.verify(result.toString('hex'), hash.wrapper)
      : result.length === hash.digest.length && timingSafeEqual(result, hash.digest);
    return { isRight, foreignMs, usedHasher: Boolean(hash.wrapper) };
  }

  /**
   * Holds a refusal back until the tenant's costliest foreign hash would have been checked. It
   * waits rather than computes, so that one costly account does not make every guess costly.
   */
  async evenOut(db: Database, password: string, spentMs: number): Promise<void> {
    const hashes = await costliestHashes(db);
    const start = performance.now();
    const times = await Promise.all(hashes.map((stored) => this.timeOf(stored)));
    // phpass hashes the whole password in every round.
    const stretch = 1 + Math.min(Buffer.byteLength(password), MAX_PASSWORD_LENGTH) / 1024;
    const wholeMs = MARGIN * stretch * Math.max(0, ...times);
    const remainingMs = wholeMs - spentMs - (performance.now() - start);
    if (remainingMs >= 1) await sleep(remainingMs);
  }

  private async timeOf(stored: string): Promise<number> {
    const tag = tagOf(stored);
    if (!this.times.has(tag)) {
      const measuring = this.measuring.get(tag) ?? this.measure(stored, tag);
      this.measuring.set(tag, measuring);
      await measuring.finally(() => this.measuring.delete(tag));
    }
    return Math.max(0, ...(this.times.get(tag) ?? []));
  }

  private async measure(stored: string, tag: string): Promise<void> {
    try {
      await this.compute(randomText(12), this.registry.open(stored), tag);
    } catch {
      // A hash whose plugin is gone must not break the refusals of other accounts.
    }
  }

  private compute(password: string, hash: HeldHash, tag: string): Promise<Buffer | boolean> {
    const scheme = this.registry.schemeOf(hash);
    return this.queue.run(async () => {
      const start = performance.now();
      const result = await ('derive' in scheme
        ? scheme.derive(password, hash)
        : scheme.verify(password, hash));
      if (Buffer.byteLength(password) > USUAL_PASSWORD_BYTES) return result;
      const earlier = this.times.get(tag) ?? [];
      this.times.set(tag, [performance.now() - start, ...earlier].slice(0, KEPT_TIMES));
      return result;
    });
  }
}

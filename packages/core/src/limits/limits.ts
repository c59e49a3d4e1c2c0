import { Clock, SECOND_MS } from '../clock.js';
import { refusal, type AuthError } from '../errors.js';
import { Vault } from '../keys/vault.js';
import { Settings } from '../settings.js';
import type { Database } from '../store/database.js';
import { Jobs } from '../store/jobs.js';
import { Store } from '../store/store.js';
import { networkOf } from './address.js';

export interface Limit {
  /** Limits with one name share one count. */
  name: string;
  max: number;
  windowSeconds: number;
}

export interface Usage {
  isOver: boolean;
  retryAfterSeconds: number;
}

export function tooManyRequests(retryAfterSeconds: number): AuthError {
  const wait = retryAfterSeconds === 1 ? 'a second' : `${retryAfterSeconds} seconds`;
  const message = `Too many attempts. Try again in ${wait}.`;
  return refusal(429, 'auth/too-many-requests', message, { retryAfterSeconds });
}

const THIS_COUNT = '"tenantId" = $tenantId AND key = $key';

/** Counts in fixed windows, in the database, so that all nodes share each limit. */
export class Limits {
  static readonly needs = [Store, Vault, Clock, Settings, Jobs] as const;

  constructor(
    store: Store,
    private readonly vault: Vault,
    private readonly clock: Clock,
    private readonly settings: Settings,
    jobs: Jobs,
  ) {
    jobs.sweep('limits', () =>
      store.sweep('soglia_limits', '"tenantId", key', '"resetAt" < $now', { now: clock.now() }),
    );
  }

  /** Counts one use by `subject`, and refuses with 429 beyond the limit. */
  async spend(db: Database, limit: Limit, subject: string): Promise<void> {
    const usage = await this.count(db, limit, subject);
    if (usage.isOver) throw tooManyRequests(usage.retryAfterSeconds);
  }

  /** As `spend`, by the caller's address. `SOGLIA_RATE_LIMITS=off` lifts these alone. */
  async spendByAddress(db: Database, limit: Limit): Promise<void> {
    if (this.settings.rateLimits) await this.spend(db, limit, networkOf(db.origin.address));
  }

  /** Counts one use, and refuses nothing. */
  async count(db: Database, limit: Limit, subject: string): Promise<Usage> {
    const { isOver, retryAfterSeconds } = await this.countBeside(db, limit, subject);
    return { isOver, retryAfterSeconds };
  }

  /** @internal As `count`. The same statement tells whether the subject has used `beside`. */
  async countBeside(
    db: Database,
    limit: Limit,
    subject: string,
    beside?: Limit,
  ): Promise<Usage & { hasUsedBeside: boolean }> {
    const now = this.clock.now();
    const [row] = await db.query<{ count: number; resetAt: string; beside: number | null }>(
      `INSERT INTO soglia_limits AS old ("tenantId", key, count, "resetAt")
       VALUES ($tenantId, $key, 1, $resetAt)
       ON CONFLICT ("tenantId", key) DO UPDATE SET
         count = CASE WHEN old."resetAt" <= $now THEN 1 ELSE old.count + 1 END,
         "resetAt" = CASE WHEN old."resetAt" <= $now THEN $resetAt ELSE old."resetAt" END
       RETURNING count, "resetAt", (SELECT other.count FROM soglia_limits other
         WHERE other."tenantId" = $tenantId AND other.key = $beside AND other."resetAt" > $now) AS beside`,
      {
        key: this.keyOf(limit, subject),
        beside: beside && this.keyOf(beside, subject),
        now,
        resetAt: now + limit.windowSeconds * SECOND_MS,
      },
    );
    return {
      hasUsedBeside: typeof row?.beside === 'number',
      isOver: Number(row?.count) > limit.max,
      retryAfterSeconds: Math.max(1, Math.ceil((Number(row?.resetAt) - now) / SECOND_MS)),
    };
  }

  /** Gives one use back. */
  async refund(db: Database, limit: Limit, subject: string): Promise<void> {
    const sql = `UPDATE soglia_limits SET count = count - 1 WHERE ${THIS_COUNT} AND count > 0`;
    await db.query(sql, { key: this.keyOf(limit, subject) });
  }

  async clear(db: Database, limit: Limit, subject: string): Promise<void> {
    const sql = `DELETE FROM soglia_limits WHERE ${THIS_COUNT}`;
    await db.query(sql, { key: this.keyOf(limit, subject) });
  }

  // Hashed, since people type passwords into the account field.
  private keyOf(limit: Limit, subject: string): string {
    return this.vault.mac(subject, `limit ${limit.name}`);
  }
}

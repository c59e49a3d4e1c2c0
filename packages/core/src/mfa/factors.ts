import { Clock } from '../clock.js';
import type { JsonObject } from '../json.js';
import { randomText } from '../keys/random.js';
import { Vault } from '../keys/vault.js';
import type { Database } from '../store/database.js';
import { holdUser } from '../users/lock-user.js';
import type { Factor, Verdict } from './factor-type.js';
import { noSuchFactor, usedCode } from './refusals.js';

export const MAX_FACTORS = 5;

const PURPOSE = 'factor';
const OF_USER = '"tenantId" = $tenantId AND "userId" = $userId';

export type NewFactor = Pick<Factor, 'factorId' | 'data'> & Partial<Factor>;

interface Row extends Pick<Factor, 'uid' | 'factorId' | 'displayName'> {
  userId: number;
  data: string;
  counter: string | null;
  enrolledAt: string;
}

/** The stored factors. It applies no rule and tells nobody; `FactorChanges` does. */
export class Factors {
  static readonly needs = [Vault, Clock] as const;

  constructor(
    private readonly vault: Vault,
    private readonly clock: Clock,
  ) {}

  /** Oldest first. */
  async list(db: Database, userId: number): Promise<Factor[]> {
    const sql = `SELECT * FROM soglia_factors WHERE ${OF_USER} ORDER BY id`;
    return (await db.query<Row>(sql, { userId })).map((row) => this.toFactor(row));
  }

  /** For a page of users, in one statement. */
  async listOfMany(db: Database, userIds: number[]): Promise<Map<number, Factor[]>> {
    const found = new Map<number, Factor[]>();
    if (userIds.length === 0) return found;
    const rows = await db.query<Row>(
      `SELECT * FROM soglia_factors
       WHERE "tenantId" = $tenantId AND "userId" IN (${userIds.map(Number).join()}) ORDER BY id`,
    );
    for (const row of rows) {
      found.set(row.userId, [...(found.get(row.userId) ?? []), this.toFactor(row)]);
    }
    return found;
  }

  /** Keeps other changes to the user's factors waiting until the transaction ends. */
  async lock(db: Database, userId: number): Promise<Factor[]> {
    await holdUser(db, userId);
    return this.list(db, userId);
  }

  /** Adds a factor, or overwrites the one with its `uid`. */
  async put(db: Database, userId: number, factor: NewFactor): Promise<Factor> {
    const [row] = await db.query<Row>(
      `INSERT INTO soglia_factors
         ("tenantId", "userId", uid, "factorId", "displayName", data, counter, "enrolledAt")
       VALUES ($tenantId, $userId, $uid, $factorId, $displayName, $data, $counter, $enrolledAt)
       ON CONFLICT ("userId", "tenantId", uid) DO UPDATE SET "factorId" = $factorId,
         "displayName" = $displayName, data = $data, "enrolledAt" = $enrolledAt RETURNING *`,
      {
        userId,
        uid: factor.uid ?? randomText(15),
        factorId: factor.factorId,
        displayName: factor.displayName,
        data: this.seal(factor.data),
        counter: factor.counter,
        enrolledAt: factor.enrolledAt ?? this.clock.now(),
      },
    );
    return this.toFactor(row as Row);
  }

  async remove(db: Database, userId: number, uid: string): Promise<void> {
    await db.query(`DELETE FROM soglia_factors WHERE ${OF_USER} AND uid = $uid`, { userId, uid });
  }

  /** Stores what a right answer taught. Refuses a counter that does not rise, and a factor gone. */
  async recordUse(
    db: Database,
    userId: number,
    uid: string,
    { data, counter }: Verdict<JsonObject>,
  ): Promise<void> {
    const stored = (await this.lock(db, userId)).find((factor) => factor.uid === uid);
    if (!stored) throw noSuchFactor();
    if (counter !== undefined && counter <= (stored.counter ?? -Infinity)) throw usedCode();
    await db.query(
      `UPDATE soglia_factors SET data = $data, counter = $counter WHERE ${OF_USER} AND uid = $uid`,
      { userId, uid, data: this.seal(data ?? stored.data), counter: counter ?? stored.counter },
    );
  }

  private seal(data: JsonObject): string {
    return this.vault.seal(JSON.stringify(data), PURPOSE);
  }

  private toFactor({ uid, factorId, displayName, data, counter, enrolledAt }: Row): Factor {
    return {
      uid,
      factorId,
      displayName,
      data: JSON.parse(this.vault.open(data, PURPOSE)) as JsonObject,
      counter: counter === null ? null : Number(counter),
      enrolledAt: Number(enrolledAt),
    };
  }
}

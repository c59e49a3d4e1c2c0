import {
  invalidField,
  multiFactorConfigSetting,
  PasswordHasher,
  randomDigits,
  readCode,
  refusal,
  type Application,
  type Database,
  type Limit,
  type Tenant,
  type User,
} from '@soglia/core';
import { newPinMail } from '../texts.js';

const WRONG_PINS: Limit[] = [
  { name: 'pin:soon', max: 5, windowSeconds: 900 },
  { name: 'pin:daily', max: 20, windowSeconds: 86_400 },
];

type Holder = Pick<User, 'id' | 'uid' | 'email'>;

export function isPinRequired(tenant: Tenant): boolean {
  return tenant.get(multiFactorConfigSetting).pinRequired ?? false;
}

/** Each user's PIN. It decides whether a code is sent, and by itself opens nothing. */
export class Pins {
  constructor(private readonly app: Application) {
    app.db.collection({
      name: 'smsPins',
      fields: [
        { type: 'belongsTo', name: 'user', target: 'users' },
        { type: 'text', name: 'hash', hidden: true },
      ],
      indexes: [{ fields: ['userId'], unique: true }],
    });
    app.on(
      'mfa.enrolled',
      ({ user, factorId }, db) => factorId === 'phone' && this.issueIfDue(db, user),
    );
  }

  async hashesOf(db: Database, userIds: number[]): Promise<Map<number, string>> {
    const rows = await db.getRepository('smsPins').find({ filter: { userId: { $in: userIds } } });
    return new Map(rows.map(({ userId, hash }) => [Number(userId), String(hash)]));
  }

  hash(pin: string): Promise<string> {
    return this.app.container.current(PasswordHasher).hash(pin);
  }

  /** Null takes the PIN away, and the next sign-in mails a new one. */
  async store(db: Database, userId: number, hash: string | null): Promise<void> {
    if (hash === null)
      return void (await db.getRepository('smsPins').destroy({ filter: { userId } }));
    await db.query(
      `INSERT INTO soglia_sms_pins ("tenantId", "userId", hash, "createdAt", "updatedAt")
       VALUES ($tenantId, $userId, $hash, $now, $now)
       ON CONFLICT ("tenantId", "userId") DO UPDATE SET hash = $hash, "updatedAt" = $now`,
      { userId, hash, now: new Date(this.app.clock.now()) },
    );
  }

  /** Mails a first PIN to a user who needs one and has none. */
  async issueIfDue(db: Database, user: Holder): Promise<void> {
    if (!user.email || !isPinRequired(await this.app.tenants.get(db))) return;
    if (!(await this.hashOf(db, user))) await this.issue(db, user, { replaces: false });
  }

  async issue(outside: Database, user: Holder, { replaces }: { replaces: boolean }): Promise<void> {
    const { limits, mfa, templates } = this.app;
    const to = user.email;
    if (!to) throw refusal(400, 'auth/missing-email', 'The user has no address to mail a PIN to.');
    const pin = randomDigits();
    const hash = await this.hash(pin);
    await outside.transaction(async (db) => {
      await mfa.factors.lock(db, user.id);
      // Two sign-ins at once must not mail two PINs.
      if (!replaces && (await this.hashOf(db, user))) return;
      await this.store(db, user.id, hash);
      for (const limit of WRONG_PINS) await limits.clear(db, limit, String(user.id));
      await templates.sendMail(db, newPinMail, { to, user, values: { pin } });
    });
  }

  /** Refuses a wrong PIN, under a cap of its own. */
  async check(db: Database, user: Holder, typed: unknown, field = 'pin'): Promise<void> {
    const { audit, limits, passwords } = this.app;
    const isGiven = typeof typed === 'number' || (typeof typed === 'string' && typed.trim());
    if (!isGiven) {
      // The tenant may have switched PINs on since this sign-in began.
      await this.issueIfDue(db, user);
      throw invalidField(field, 'is required. It was mailed to you.', 'auth/missing-pin');
    }
    const pin = readCode(typed, field);
    for (const limit of WRONG_PINS) await limits.spend(db, limit, String(user.id));
    const stored = await this.hashOf(db, user);
    if (!(await passwords.verify(pin, stored)) || !stored) {
      await audit.record(db, { action: 'checkPin', outcome: 'failure', uid: user.uid });
      throw invalidField(field, 'is wrong. An administrator can reset it.', 'auth/invalid-pin');
    }
    for (const limit of WRONG_PINS) await limits.refund(db, limit, String(user.id));
    if (passwords.hashes.isForeign(stored)) await this.rehash(db, user, stored, pin);
  }

  // Only if it is still the imported one: a reset may have come between.
  private async rehash(db: Database, { id }: Holder, stored: string, pin: string): Promise<void> {
    await db.query(
      `UPDATE soglia_sms_pins SET hash = $hash
       WHERE "tenantId" = $tenantId AND "userId" = $id AND hash = $stored`,
      { id, stored, hash: await this.hash(pin) },
    );
  }

  private async hashOf(db: Database, { id }: Holder): Promise<string | undefined> {
    return (await this.hashesOf(db, [id])).get(id);
  }
}

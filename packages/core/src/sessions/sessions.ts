import { Clock, DAY_MS } from '../clock.js';
import { deepFreeze } from '../json.js';
import { sha256 } from '../keys/random.js';
import { Vault } from '../keys/vault.js';
import { ChangeFeed } from '../store/change-feed.js';
import type { Database } from '../store/database.js';
import { Events } from '../store/events.js';
import { FollowedCache } from '../store/followed-cache.js';
import { Jobs } from '../store/jobs.js';
import { Store } from '../store/store.js';
import type { Tenant } from '../tenants/tenant.js';
import { Tenants } from '../tenants/tenants.js';
import type { UserModel } from '../users/user.js';
import { Users } from '../users/users.js';
import { makeRefreshToken, newSessionId } from './refresh-token.js';
import {
  expiryOf,
  sessionConfigSetting,
  type Session,
  type SessionFacts,
  type SessionTimes,
} from './session.js';

export type EndReason = 'signOut' | 'revoked' | 'replaced' | 'tokenReuse' | 'tooMany';

declare module '../store/events.js' {
  interface EventData {
    'session.ended': { uid: string; sessionId: string; reason: EndReason };
    /** All of a user's sessions ended: a new password, disabling, or a revocation. */
    'sessions.revoked': { uid: string };
  }
}

const TOPIC = 'sessions';

export interface SessionRow {
  id: string;
  userId: number;
  epoch: string;
  facts: string;
  refreshHash: string;
  rotations: string;
  address: string | null;
  userAgent: string | null;
  createdAt: string;
  lastUsedAt: string;
}

export function toSession(row: SessionRow): Session {
  const { id, userId, epoch, address, userAgent } = row;
  const times = { createdAt: Number(row.createdAt), lastUsedAt: Number(row.lastUsedAt) };
  const facts = JSON.parse(row.facts) as SessionFacts;
  return deepFreeze({ ...facts, id, userId, epoch, address, userAgent, ...times });
}

export function storedExpiry(session: SessionTimes, tenant: Tenant): number | null {
  const expiry = expiryOf(session, tenant);
  return Number.isFinite(expiry) ? expiry : null;
}

/** The stored sessions. Only admission starts one. */
export class Sessions {
  static readonly needs = [Store, ChangeFeed, Vault, Clock, Tenants, Users, Events, Jobs] as const;
  /** @internal */
  readonly cache: FollowedCache<Session>;

  constructor(
    store: Store,
    feed: ChangeFeed,
    private readonly vault: Vault,
    private readonly clock: Clock,
    private readonly tenants: Tenants,
    users: Users,
    private readonly events: Events,
    jobs: Jobs,
  ) {
    tenants.addSetting(sessionConfigSetting);
    this.cache = new FollowedCache(feed, {
      topic: TOPIC,
      maxEntries: 20_000,
      load: async (db, id) => {
        const row = await this.readRow(db, id);
        return row && toSession(row);
      },
    });
    users.addRules({
      saved: (user, { db, isNew, changed }) =>
        !isNew && changed.has('sessionEpoch') && this.retireAll(db, user),
    });
    jobs.sweep('sessions', () =>
      store.sweep('soglia_sessions', '"tenantId", id', '"expiresAt" < $before', {
        before: clock.now() - DAY_MS,
      }),
    );
  }

  async readRow(db: Database, id: string): Promise<SessionRow | undefined> {
    const sql = 'SELECT * FROM soglia_sessions WHERE "tenantId" = $tenantId AND id = $id';
    return (await db.query<SessionRow>(sql, { id }))[0];
  }

  /** For admission alone: anything else that calls it skips every check. */
  async start(
    db: Database,
    tenant: Tenant,
    user: UserModel,
    facts: SessionFacts,
  ): Promise<{ session: Session; refreshToken: string }> {
    await this.makeRoom(db, tenant, user.id);
    const id = newSessionId();
    const refreshToken = makeRefreshToken(this.vault, db.tenantId, id);
    const now = this.clock.now();
    const [row] = await db.query<SessionRow>(
      `INSERT INTO soglia_sessions ("tenantId", id, "userId", epoch, facts, "refreshHash", rotations,
         address, "userAgent", "createdAt", "lastUsedAt", "expiresAt")
       VALUES ($tenantId, $id, $userId, $epoch, $facts, $hash, '[]',
         $address, $userAgent, $now, $now, $expiresAt) RETURNING *`,
      {
        id,
        now,
        userId: user.id,
        epoch: user.sessionEpoch,
        facts: JSON.stringify(facts),
        hash: sha256(refreshToken),
        address: db.origin.address,
        userAgent: db.origin.userAgent,
        expiresAt: storedExpiry({ ...facts, createdAt: now, lastUsedAt: now }, tenant),
      },
    );
    return { session: toSession(row as SessionRow), refreshToken };
  }

  /** Counts as use, which moves the idle limit. */
  async touch(db: Database, tenant: Tenant, session: Session): Promise<void> {
    const now = this.clock.now();
    await db.query(
      `UPDATE soglia_sessions SET "lastUsedAt" = $now, "expiresAt" = $expiresAt
       WHERE "tenantId" = $tenantId AND id = $id`,
      { id: session.id, now, expiresAt: storedExpiry({ ...session, lastUsedAt: now }, tenant) },
    );
  }

  /** Keeps one session alive, in the transaction that has just ended all of its user's. */
  async spare(db: Database, id: string, user: UserModel): Promise<void> {
    const [row] = await db.query<SessionRow>(
      `UPDATE soglia_sessions SET epoch = $epoch
       WHERE "tenantId" = $tenantId AND id = $id AND "userId" = $userId RETURNING *`,
      { id, userId: user.id, epoch: user.sessionEpoch },
    );
    if (row) await this.touch(db, await this.tenants.get(db), toSession(row));
    db.recordChange(TOPIC, id);
  }

  /** A user's live sessions, the last used first. */
  async list(db: Database, userId: number): Promise<Session[]> {
    const tenant = await this.tenants.get(db);
    const rows = await db.query<SessionRow>(
      `SELECT s.* FROM soglia_sessions s JOIN soglia_users u ON u.id = s."userId"
       WHERE s."tenantId" = $tenantId AND s."userId" = $userId AND s.epoch = u."sessionEpoch"
       ORDER BY s."lastUsedAt" DESC, s.id`,
      { userId },
    );
    return rows.map(toSession).filter((session) => expiryOf(session, tenant) > this.clock.now());
  }

  /** Ends a session, and gives its user's uid if there was one to end. */
  end(db: Database, sessionId: string, reason: EndReason): Promise<string | undefined> {
    return db.transaction(async (inside) => {
      const [ended] = await inside.query<{ uid: string }>(
        `DELETE FROM soglia_sessions WHERE "tenantId" = $tenantId AND id = $sessionId
         RETURNING (SELECT uid FROM soglia_users u WHERE u.id = "userId") AS uid`,
        { sessionId },
      );
      if (!ended) return undefined;
      inside.recordChange(TOPIC, sessionId);
      await this.events.emit(inside, 'session.ended', { uid: ended.uid, sessionId, reason });
      return ended.uid;
    });
  }

  // Admission has written the user's row, so parallel sign-ins come here one at a time.
  private async makeRoom(db: Database, tenant: Tenant, userId: number): Promise<void> {
    const { maxSessions } = tenant.get(sessionConfigSetting);
    if (maxSessions === null) return;
    for (const { id } of (await this.list(db, userId)).slice(maxSessions - 1)) {
      await this.end(db, id, 'tooMany');
    }
  }

  // The new epoch has ended them. The rows stay until the sweep, to tell a late caller why.
  private async retireAll(db: Database, user: UserModel): Promise<void> {
    await db.query(
      `UPDATE soglia_sessions SET "expiresAt" = $now
       WHERE "tenantId" = $tenantId AND "userId" = $userId AND epoch <> $epoch`,
      { userId: user.id, epoch: user.sessionEpoch, now: this.clock.now() },
    );
    await this.events.emit(db, 'sessions.revoked', { uid: user.uid });
  }
}

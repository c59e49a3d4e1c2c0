import { Clock, DAY_MS, SECOND_MS } from '../clock.js';
import type { AuthError } from '../errors.js';
import { SigningKeys } from '../keys/signing-keys.js';
import { ChangeFeed } from '../store/change-feed.js';
import type { Database } from '../store/database.js';
import { closingTimeOf } from '../tenants/availability.js';
import type { Tenant } from '../tenants/tenant.js';
import { Tenants } from '../tenants/tenants.js';
import type { User } from '../users/user.js';
import { Users, type KnownUser } from '../users/users.js';
import { IdTokens, type TokenClaims, type Verified } from './id-tokens.js';
import {
  endedSession,
  expiredSession,
  expiredToken,
  invalidToken,
  userDisabled,
} from './refusals.js';
import { expiryOf, sessionConfigSetting, type Session } from './session.js';
import { Sessions } from './sessions.js';
import type { Verdict } from './verdict.js';

const RENEWABLE_FOR_MS = DAY_MS;

export interface Standing {
  tenant: Tenant;
  /** A copy, which the caller may change. */
  user: User;
  session: Session;
}

/** Who a token belongs to. */
export interface Identity extends Standing {
  claims: TokenClaims;
  /** A fresh token, when the tenant renews expired ones by header. */
  newToken?: string;
}

/** Says whether a token is good now. For a known token it reads caches and nothing else. */
export class TokenCheck {
  static readonly needs = [
    IdTokens,
    SigningKeys,
    Sessions,
    Users,
    Tenants,
    ChangeFeed,
    Clock,
  ] as const;

  constructor(
    private readonly tokens: IdTokens,
    private readonly keys: SigningKeys,
    private readonly sessions: Sessions,
    private readonly users: Users,
    private readonly tenants: Tenants,
    private readonly feed: ChangeFeed,
    private readonly clock: Clock,
  ) {}

  /** @internal The identity if the caches show that the token is good. Else ask `check`. */
  peek(db: Database, token: string): Identity | undefined {
    const verified = this.tokens.recall(token);
    if (verified?.claims.aud !== db.tenantId || !this.feed.vouchesFor(db)) return undefined;
    const now = this.clock.now();
    const standing = identityOf(verified, now);
    if (standing) return standing;
    verified.verdict = this.verdictOn(db, verified, now);
    return identityOf(verified, now);
  }

  /** `mayRenew` is for callers that pass `newToken` on. */
  async check(db: Database, token: string, { mayRenew = false } = {}): Promise<Identity> {
    const claims = await this.tokens.read(db, token);
    const { tenant, user, session } = await this.standingOf(db, claims.sid, claims.sub);
    const expiredForMs = this.clock.now() - claims.exp * SECOND_MS;
    if (expiredForMs < 0) return { tenant, user, session, claims };

    const renews = mayRenew && tenant.get(sessionConfigSetting).renewByHeader;
    if (!renews || expiredForMs > RENEWABLE_FOR_MS) throw expiredToken();
    await this.sessions.touch(db, tenant, session);
    const { token: newToken } = await this.tokens.issue(db, tenant, user, session);
    return { tenant, user, session, claims: await this.tokens.read(db, newToken), newToken };
  }

  /** The session with its user and tenant, if all three are still good. */
  async standingOf(db: Database, sessionId: string, uid: string): Promise<Standing> {
    const tenant = await this.tenants.getAvailable(db);
    let session = await this.sessions.cache.get(db, sessionId);
    // A refresh moves the idle limit without telling the caches.
    if (session && expiryOf(session, tenant) <= this.clock.now()) {
      session = await this.sessions.cache.reload(db, sessionId);
    }
    if (session) return this.judge(db, tenant, session);
    throw (await this.users.findByUid(db, uid))
      ? endedSession()
      : invalidToken('The user is gone.');
  }

  async judge(db: Database, tenant: Tenant, session: Session): Promise<Standing> {
    let known = await this.users.known(db, session.userId);
    // A session made on another node may be newer than what this node knows of its user.
    if (known && known.sessionEpoch !== session.epoch)
      known = await this.users.reload(db, session.userId);
    if (!known) throw invalidToken('The user is gone.');
    const fault = faultOf(known, session, tenant, this.clock.now());
    if (fault) throw fault;
    return { tenant, user: { ...known.user }, session };
  }

  private verdictOn(db: Database, { kid, claims }: Verified, now: number): Verdict | undefined {
    const keys = this.keys.slotWith(db, kid);
    const tenant = this.tenants.slotOf(db);
    const session = this.sessions.cache.slotOf(db, claims.sid);
    const user = session?.value && this.users.slotOf(db, session.value.userId);
    if (!keys || !tenant?.value || !session?.value || !user?.value) return undefined;
    if (faultOf(user.value, session.value, tenant.value, now)) return undefined;
    const ends = [expiryOf(session.value, tenant.value), closingTimeOf(tenant.value)];
    return { endsAt: Math.min(claims.exp * SECOND_MS, ...ends), keys, tenant, session, user };
  }
}

function identityOf({ verdict, claims }: Verified, now: number): Identity | undefined {
  if (!verdict?.keys.value || now >= verdict.endsAt) return undefined;
  const tenant = verdict.tenant.value;
  const session = verdict.session.value;
  const user = verdict.user.value?.user;
  return tenant && session && user && { tenant, user: { ...user }, session, claims };
}

function faultOf(
  known: KnownUser,
  session: Session,
  tenant: Tenant,
  now: number,
): AuthError | undefined {
  if (known.user.disabled) return userDisabled();
  if (known.sessionEpoch !== session.epoch) return invalidToken("The user's sessions were ended.");
  return expiryOf(session, tenant) <= now ? expiredSession() : undefined;
}

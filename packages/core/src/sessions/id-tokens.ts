import { LRUCache } from 'lru-cache';
import { Clock, toSeconds } from '../clock.js';
import { deepFreeze } from '../json.js';
import { randomText } from '../keys/random.js';
import { readUnverified, SigningKeys } from '../keys/signing-keys.js';
import { Settings } from '../settings.js';
import type { Database } from '../store/database.js';
import type { Tenant } from '../tenants/tenant.js';
import { TENANT_ID } from '../tenants/tenants.js';
import type { User } from '../users/user.js';
import { invalidToken } from './refusals.js';
import { sessionConfigSetting, type Session } from './session.js';
import type { Verdict } from './verdict.js';

const MAX_CACHED_CHARACTERS = 16 * 1024 * 1024;
const KEY_LENGTH = 24;

export interface TokenClaims {
  [claim: string]: unknown;
  iss: string;
  /** The tenant's id. */
  aud: string;
  /** The user's uid. */
  sub: string;
  iat: number;
  exp: number;
  auth_time: number;
  sid: string;
  amr: string[];
  email?: string;
  email_verified?: boolean;
  phone_number?: string;
  name?: string;
  soglia: {
    tenant: string;
    sign_in_provider: string;
    sign_in_second_factor?: string;
    second_factor_identifier?: string;
  };
}

/** A token whose signature this node has checked. */
export interface Verified {
  token: string;
  kid: string;
  claims: TokenClaims;
  verdict: Verdict | undefined;
}

/** Signs the tokens that users present, and remembers those whose signature it has checked. */
export class IdTokens {
  static readonly needs = [SigningKeys, Settings, Clock] as const;
  private readonly verified = new LRUCache<string, Verified>({
    maxSize: MAX_CACHED_CHARACTERS,
    sizeCalculation: ({ token }) => token.length,
  });

  constructor(
    private readonly keys: SigningKeys,
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {}

  issuerOf(tenantId: string): string {
    return `${this.settings.publicUrl}/auth/${tenantId}`;
  }

  async issue(
    db: Database,
    tenant: Tenant,
    user: User,
    session: Session,
  ): Promise<{ token: string; expiresIn: number }> {
    const claims = this.claimsOf(tenant, user, session);
    return { token: await this.keys.sign(db, claims), expiresIn: claims.exp - claims.iat };
  }

  /** What a token of this session would say now. */
  claimsOf(tenant: Tenant, user: User, session: Session): TokenClaims {
    const expiresIn = tenant.get(sessionConfigSetting).tokenMinutes * 60;
    const iat = toSeconds(this.clock.now());
    return {
      ...user.customClaims,
      ...session.claims,
      iss: this.issuerOf(tenant.id),
      aud: tenant.id,
      sub: user.uid,
      iat,
      exp: iat + expiresIn,
      jti: randomText(9),
      auth_time: session.authTime,
      sid: session.id,
      amr: session.amr,
      email: user.email ?? undefined,
      email_verified: user.email ? user.emailVerified : undefined,
      phone_number: user.phone ?? undefined,
      // Cut, so that no name makes a token too large for a header.
      name: user.nickname?.slice(0, 256).toWellFormed(),
      soglia: {
        tenant: tenant.id,
        sign_in_provider: session.provider,
        sign_in_second_factor: session.secondFactor,
        second_factor_identifier: session.secondFactorUid,
      },
    };
  }

  /** The tenant that a token claims to be from. */
  tenantOf(token: string): string | undefined {
    const known = this.recall(token);
    if (known) return known.claims.aud;
    const audience = readUnverified(token)?.payload.aud;
    return typeof audience === 'string' && TENANT_ID.test(audience) ? audience : undefined;
  }

  /** The claims of a token that this tenant signed. It may have expired or been revoked since. */
  async read(db: Database, token: string): Promise<TokenClaims> {
    const known = this.recall(token);
    if (known?.claims.aud === db.tenantId && this.keys.slotWith(db, known.kid)) return known.claims;
    const expected = { issuer: this.issuerOf(db.tenantId), audience: db.tenantId };
    const result = await this.keys.verify(db, token, expected);
    if (typeof result?.claims.sid !== 'string' || typeof result.claims.exp !== 'number') {
      throw invalidToken('The signature, issuer or audience is wrong.');
    }
    const claims = deepFreeze(result.claims) as TokenClaims;
    const { kid } = result;
    this.verified.set(token.slice(-KEY_LENGTH), { token, kid, claims, verdict: undefined });
    return claims;
  }

  /** @internal */
  recall(token: string): Verified | undefined {
    // Hashing a whole token as a key costs far more than comparing it.
    const known = this.verified.get(token.slice(-KEY_LENGTH));
    return known?.token === token ? known : undefined;
  }
}

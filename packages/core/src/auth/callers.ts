import { Audit } from '../audit/audit.js';
import { AuthError } from '../errors.js';
import { Acl } from '../http/acl.js';
import type { Context, State } from '../http/context.js';
import { Vault } from '../keys/vault.js';
import { stateOf } from '../sessions/caller.js';
import { IdTokens } from '../sessions/id-tokens.js';
import { sessionOfRefreshToken } from '../sessions/refresh-token.js';
import { emptyToken, endedSession } from '../sessions/refusals.js';
import { Sessions } from '../sessions/sessions.js';
import { TokenCheck, type Identity } from '../sessions/token-check.js';
import { andThen, type Soon } from '../soon.js';
import type { Database } from '../store/database.js';
import { Admission } from './admission.js';
import { AuthManager, hasOwnCheck, unknownAuthenticator } from './auth-manager.js';
import type { AuthModel } from './auth-model.js';
import type { Auth } from './auth.js';
import { BaseAuth } from './base-auth.js';
import { toSignInFailure } from './plugin-failure.js';
import { subjectOf } from './proof.js';

declare module '../http/context.js' {
  interface Context {
    /** Makes `ctx.auth` when it is first read; most requests never read it. */
    makeAuth?: () => Auth<unknown>;
  }
}

/** Finds out who is calling, and ends their session when they leave. */
export class Callers {
  static readonly needs = [
    AuthManager,
    Admission,
    Acl,
    TokenCheck,
    IdTokens,
    Sessions,
    Vault,
    Audit,
  ] as const;

  constructor(
    private readonly manager: AuthManager,
    private readonly admission: Admission,
    private readonly acl: Acl,
    private readonly tokenCheck: TokenCheck,
    private readonly tokens: IdTokens,
    private readonly sessions: Sessions,
    private readonly vault: Vault,
    private readonly audit: Audit,
  ) {}

  /** @internal Fills `ctx.auth` and, unless the action is public, the user or the administrator. */
  identify(ctx: Context): Soon<void> {
    return andThen(this.identifyCaller(ctx), () => this.prepareAuth(ctx));
  }

  /** @internal The identity of a good, known token, unless a plugin has a say in the check. */
  peek(db: Database, token: string | undefined): Identity | undefined {
    const isOursAlone = !this.manager.hasOwnChecks && !this.manager.jwt.blacklist;
    return token && isOursAlone ? this.tokenCheck.peek(db, token) : undefined;
  }

  async identifyUser(ctx: Context): Promise<void> {
    const own = this.manager.hasOwnChecks && (await this.withOwnCheck(ctx));
    enter(ctx, own ? await this.runOwnCheck(ctx, own) : stateOf(await this.byToken(ctx)));
  }

  async byToken(ctx: Context): Promise<Identity> {
    const identity = await this.check(ctx.db, ctx.getBearerToken());
    if (identity.newToken) ctx.set('X-New-Token', identity.newToken);
    return identity;
  }

  async check(db: Database, token: string | undefined): Promise<Identity> {
    if (!token) throw emptyToken();
    const identity = await this.tokenCheck.check(db, token, { mayRenew: true });
    const { blacklist } = this.manager.jwt;
    if (blacklist && (await blacklist.has(token))) throw endedSession();
    return identity;
  }

  /** Ends the session of the request's token, expired or not, and of a `refreshToken` in it. */
  async signOut(ctx: Context): Promise<void> {
    const { db } = ctx;
    const { refreshToken } = ctx.action.params.values;
    const sessionIds = [
      await this.sessionOfBearer(ctx),
      typeof refreshToken === 'string' &&
        sessionOfRefreshToken(this.vault, db.tenantId, refreshToken),
    ];
    for (const sessionId of new Set(sessionIds)) {
      if (!sessionId) continue;
      await db.transaction(async (inside) => {
        const uid = await this.sessions.end(inside, sessionId, 'signOut');
        if (uid)
          await this.audit.record(inside, { action: 'signOut', uid, details: { sessionId } });
      });
    }
  }

  private identifyCaller(ctx: Context): Soon<void> {
    const access = this.acl.accessOf(ctx.action.definition, ctx);
    if (access === 'public') return undefined;
    if (access === 'admin' || access === undefined) return this.identifyAdministrator(ctx);
    const known = this.peek(ctx.db, ctx.getBearerToken());
    return known ? enter(ctx, stateOf(known)) : this.identifyUser(ctx);
  }

  private prepareAuth(ctx: Context): Soon<void> {
    const { manager } = this;
    const name =
      manager.nameIn(ctx) ?? ctx.state.currentSession?.authenticator ?? manager.defaultName;
    return andThen(manager.locate(ctx.db, name), (build) => {
      const make = (): Auth<unknown> =>
        build ? manager.instantiate(build(), ctx) : standIn(ctx, name);
      ctx.makeAuth = make;
    });
  }

  private async sessionOfBearer(ctx: Context): Promise<string | undefined> {
    try {
      const token = ctx.getBearerToken() ?? '';
      const { sid, exp } = await this.tokens.read(ctx.db, token);
      await this.manager.jwt.blacklist?.add({ token, expiration: new Date(exp * 1000) });
      return sid;
    } catch (error) {
      if (error instanceof AuthError && error.status === 401) return undefined;
      throw error;
    }
  }

  // A user's good token gets 403 from the next stage; anything else is refused here, with 401.
  private async identifyAdministrator(ctx: Context): Promise<void> {
    const credential = ctx.getBearerToken();
    if (!credential) throw emptyToken();
    const administrator = await this.acl.findAdministrator(credential, ctx);
    if (administrator) {
      ctx.state.administrator = administrator;
      ctx.db.origin.actor = administrator.actor;
    } else {
      const home = ctx.db.forTenant(this.tokens.tenantOf(credential) ?? ctx.db.tenantId);
      await this.tokenCheck.check(home, credential);
    }
  }

  private async withOwnCheck(ctx: Context): Promise<AuthModel | undefined> {
    const authenticator = await this.manager.find(
      ctx.db,
      this.manager.nameIn(ctx) ?? this.manager.defaultName,
    );
    const type = authenticator && this.manager.getAuthConfig(authenticator.authType);
    return type && hasOwnCheck(type) ? authenticator : undefined;
  }

  private async runOwnCheck(ctx: Context, authenticator: AuthModel): Promise<State> {
    ctx.auth = this.manager.instantiate(authenticator, ctx);
    const named: unknown = await ctx.auth.check().catch((error: unknown) => {
      throw toSignInFailure(error, ctx.log);
    });
    const { userId } = subjectOf(named);
    // It called the ordinary check, and agrees with it.
    if (ctx.state.currentSession?.userId === userId) return ctx.state;
    const user = await this.admission.vet(ctx.db, this.manager.proofOf(authenticator, { userId }));
    return { currentUser: user };
  }
}

function enter({ state, db }: Context, { currentUser, currentSession, claims }: State): void {
  state.currentUser = currentUser;
  state.currentSession = currentSession;
  state.claims = claims;
  db.origin.actor = `user:${currentUser?.uid}`;
}

// Handlers read `ctx.auth.user` whatever became of the authenticator that the user came by.
function standIn(ctx: Context, name: string): BaseAuth {
  if (!ctx.state.currentUser || ctx.action.definition.usesAuthenticator)
    throw unknownAuthenticator(name);
  const authenticator = ctx.db.getRepository('authenticators').build({ name });
  return new BaseAuth({ authenticator, options: {}, ctx });
}

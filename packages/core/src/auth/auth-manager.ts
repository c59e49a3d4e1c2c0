import { invalidField, misconfigured, refusal, type AuthError } from '../errors.js';
import { stage, type Context, type Middleware } from '../http/context.js';
import { headerOf } from '../http/headers.js';
import type { Registrant } from '../http/registrant.js';
import { andThen, type Soon } from '../soon.js';
import { CONSOLE_TENANT, type Database } from '../store/database.js';
import { AuthModel } from './auth-model.js';
import type { AuthTypeConfig } from './auth-type.js';
import type { Auth, AuthOptions } from './auth.js';
import type { Authenticators } from './authenticators.js';
import { BaseAuth } from './base-auth.js';
import type { PluginJwt, TokenBlacklist } from './plugin-jwt.js';
import type { Proof } from './proof.js';
import { sessionsAreOurs, type TokenController } from './token-controller.js';

declare module '../http/context.js' {
  interface Context {
    /** The auth type of the authenticator that the request names. */
    auth: Auth<unknown>;
  }
}

export interface AuthManagerOptions {
  /** The header that names the authenticator; `X-Authenticator` by default. */
  authKey?: string;
  /** The authenticator when the header is absent; `basic` by default. */
  default?: string;
  /** For `authManager.jwt`, which signs plugins' own tokens and never a session's. */
  jwt?: { secret?: string; expiresIn?: string | number };
}

export interface Authenticator {
  name: string;
  authType: string;
  title?: string | null;
  options?: AuthOptions;
  enabled?: boolean;
}

export interface Storer {
  get(name: string, db: Database): Promise<Authenticator | null | undefined>;
}

type Located = (() => AuthModel) | undefined;

interface Surroundings {
  authenticators: Authenticators;
  registrant: Registrant;
  jwt: PluginJwt;
  tokenController: TokenController;
}

export function unknownAuthenticator(name: string): AuthError {
  const problem = `names "${name.slice(0, 128)}", which is not an enabled authenticator here.`;
  return invalidField('X-Authenticator', problem, 'auth/authenticator-not-found');
}

/** Knows the auth types, and makes the one that a request names. */
export class AuthManager {
  /** Whether any type replaces the token check with its own. */
  hasOwnChecks = false;
  private readonly types = new Map<string, AuthTypeConfig & { owner?: object }>();
  private readonly builtIn = new Map<string, Authenticator>();
  private storer: Storer | undefined;
  private surroundings: Surroundings | undefined;

  constructor(readonly options: AuthManagerOptions = {}) {}

  /** Called by `createAuth`. */
  attach(surroundings: Surroundings): void {
    this.surroundings = surroundings;
  }

  get jwt(): PluginJwt {
    return this.attached.jwt;
  }

  get tokenController(): TokenController {
    return this.attached.tokenController;
  }

  /** @example app.authManager.registerTypes('Badge', { auth: BadgeAuth, title: 'Badge' }); */
  registerTypes(type: string, config: AuthTypeConfig): void {
    if (typeof config.auth !== 'function') {
      throw misconfigured(`Register the auth type "${type}" as { auth: YourAuthClass }.`);
    }
    this.types.set(type, { ...config, owner: this.surroundings?.registrant.current });
    this.hasOwnChecks ||= hasOwnCheck(config);
  }

  listTypes(): { name: string; title: string }[] {
    const shown = [...this.types].filter(([, config]) => !config.hidden);
    return shown.map(([name, { title }]) => ({ name, title: title ?? name }));
  }

  getAuthConfig(type: string): (AuthTypeConfig & { owner?: object }) | undefined {
    return this.types.get(type);
  }

  /** Asks `storer` for an authenticator before the tenant's own table. */
  setStorer(storer: Storer): void {
    this.storer = storer;
  }

  /** Consults `service` on every token check, and tells it of each sign-out. */
  setTokenBlacklistService(service: TokenBlacklist): void {
    this.jwt.blacklist = service;
  }

  setTokenControlService(): never {
    throw sessionsAreOurs();
  }

  /** An authenticator that lives in code. Every tenant has it, except `console`. */
  registerBuiltInAuthenticator(authenticator: Authenticator): void {
    this.builtIn.set(authenticator.name, authenticator);
  }

  unregisterBuiltInAuthenticator(name: string): void {
    this.builtIn.delete(name);
  }

  getBuiltInAuthenticator(name: string): Authenticator | undefined {
    return this.builtIn.get(name);
  }

  /** The name in the request's header, if it has one. */
  nameIn(ctx: Pick<Context, 'req'>): string | undefined {
    return headerOf(ctx.req, this.options.authKey?.toLowerCase() ?? 'x-authenticator');
  }

  get defaultName(): string {
    return this.options.default ?? 'basic';
  }

  /** A new instance of the named authenticator's type, for this request. */
  async get<T extends Auth<unknown> = BaseAuth>(name: unknown, ctx: Context): Promise<T> {
    const authenticator = typeof name === 'string' && (await this.find(ctx.db, name));
    if (!authenticator) throw unknownAuthenticator(typeof name === 'string' ? name : '');
    return this.instantiate(authenticator, ctx) as T;
  }

  instantiate(authenticator: AuthModel, ctx: Context): Auth<unknown> {
    const type = this.types.get(authenticator.authType);
    if (!type) {
      const message = `No loaded plugin offers the auth type "${authenticator.authType}".`;
      throw refusal(400, 'auth/operation-not-allowed', message);
    }
    return new type.auth({ authenticator, options: authenticator.options as never, ctx });
  }

  /** The tenant's authenticator of this name, if it is enabled. */
  async find(db: Database, name: string): Promise<AuthModel | undefined> {
    return (await this.locate(db, name))?.();
  }

  /** @internal As `find`, but the record is built only if the result is called. */
  locate(db: Database, name: string): Soon<Located> {
    const mayBeInCode = db.tenantId !== CONSOLE_TENANT;
    const builtIn = mayBeInCode && this.builtIn.get(name);
    if (builtIn) return inCode(db, name, builtIn);
    if (!mayBeInCode || !this.storer) return this.inTable(db, name);
    return Promise.resolve(this.storer.get(name, db)).then((given) =>
      given ? inCode(db, name, given) : this.inTable(db, name),
    );
  }

  /** The tenant's enabled authenticators whose types are loaded, in order. */
  async listEnabled(db: Database): Promise<AuthModel[]> {
    const stored = await this.attached.authenticators.enabled(db);
    const names = new Set([...stored.keys(), ...this.builtIn.keys()]);
    // In turn, since a transaction has one connection.
    const found: (AuthModel | undefined)[] = [];
    for (const name of names) found.push(await this.find(db, name));
    return found.filter((each): each is AuthModel => !!each && this.types.has(each.authType));
  }

  /** The proof of a user whom this authenticator has identified. */
  proofOf({ name, authType }: AuthModel, subject: Pick<Proof, 'userId' | 'epoch'>): Proof {
    const { provider = name, amr = [] } = this.types.get(authType) ?? {};
    return { ...subject, authenticator: name, provider, amr };
  }

  /** The stage that identifies the caller. Soglia installs it itself, under the tag `auth`. */
  middleware(): Middleware {
    return stage((ctx) => ctx.app.callers.identify(ctx));
  }

  private inTable(db: Database, name: string): Soon<Located> {
    const { authenticators } = this.attached;
    return andThen(authenticators.peek(db) ?? authenticators.enabled(db), (enabled) => {
      const columns = enabled.get(name);
      return columns && (() => db.getRepository('authenticators').restore(columns));
    });
  }

  private get attached(): Surroundings {
    if (!this.surroundings)
      throw misconfigured('Use the AuthManager of createAuth(): app.authManager.');
    return this.surroundings;
  }
}

export function hasOwnCheck({ auth }: AuthTypeConfig): boolean {
  return (auth.prototype as Auth).check !== BaseAuth.prototype.check;
}

function inCode(db: Database, name: string, authenticator: Authenticator): Located {
  return authenticator.enabled === false ? undefined : () => toModel(db, name, authenticator);
}

function toModel(db: Database, name: string, authenticator: Authenticator): AuthModel {
  if (authenticator instanceof AuthModel && authenticator.tenantId === db.tenantId)
    return authenticator;
  const { authType, title, options = {} } = authenticator;
  return db
    .getRepository('authenticators')
    .build({ name, authType, title, options, enabled: true });
}

import type { IncomingMessage, ServerResponse } from 'node:http';
import type Koa from 'koa';
import { enterTenant, type State } from '../http/context.js';
import { toErrorReply, type ErrorReply } from '../http/error-reply.js';
import { bearerOf } from '../http/headers.js';
import { stateOf } from '../sessions/caller.js';
import { IdTokens } from '../sessions/id-tokens.js';
import { emptyToken, invalidToken } from '../sessions/refusals.js';
import { andThen, type Soon } from '../soon.js';
import { DEFAULT_TENANT } from '../store/database.js';
import { agreeOnTenant, tenantInHeaders } from '../tenants/named-tenant.js';
import type { Application } from './application.js';
import { CookieGuard, type GuardOptions } from './cookie-guard.js';
import type { Dispatcher } from './dispatcher.js';
import { checkGuardOptions } from './known-options.js';
import { assertMet, assertTenantAllowed } from './requirement.js';

type Done = (error?: unknown) => void;

/** Middleware for Koa and for Express. */
export interface UserGuard {
  (req: IncomingMessage, res: ServerResponse, next: Done): Promise<void>;
  (ctx: Koa.ParameterizedContext, next: Koa.Next): Promise<void>;
}

/** Guards a host's route. Koa gets the user in `ctx.state`, Express in `res.locals`. */
export function requireUser(
  app: Application,
  dispatcher: Dispatcher,
  requirement: GuardOptions,
): UserGuard {
  checkGuardOptions(requirement);
  const tokens = app.container.service(IdTokens);
  const browsers =
    requirement.cookie || requirement.redirect ? new CookieGuard(app, requirement) : undefined;

  const identify = (req: IncomingMessage, res: ServerResponse): Soon<State> => {
    const { hasOwnChecks } = app.authManager;
    const token = bearerOf(req);
    const namesOwnCheck = hasOwnChecks && 'x-authenticator' in req.headers;
    if (browsers && !token && !namesOwnCheck) return browsers.identify(req).then(stateOf);
    const ofToken = token === undefined ? undefined : tokens.tenantOf(token);
    if (!ofToken && !hasOwnChecks)
      throw token ? invalidToken('This is no token of ours.') : emptyToken();
    const tenantId = agreeOnTenant(ofToken, tenantInHeaders(req)) ?? DEFAULT_TENANT;
    assertTenantAllowed(requirement, tenantId);
    if (hasOwnChecks) {
      const ctx = dispatcher.createContext(req, res);
      enterTenant(ctx, tenantId);
      return app.callers.identifyUser(ctx).then(() => ctx.state);
    }
    const db = app.db.forTenant(tenantId);
    return andThen(app.callers.peek(db, token) ?? app.callers.check(db, token), (identity) => {
      if (identity.newToken) res.setHeader('X-New-Token', identity.newToken);
      return stateOf(identity);
    });
  };

  const admit = (
    req: IncomingMessage,
    res: ServerResponse,
    into: object,
  ): Soon<ErrorReply | undefined> => {
    const refuse = (error: unknown): ErrorReply =>
      browsers?.redirectFor(req, error) ?? toErrorReply(error, app.log);
    try {
      return andThen(identify(req, res), (state) => {
        assertMet(requirement, state, app.clock.now());
        Object.assign(into, state);
        return undefined;
      })?.catch(refuse);
    } catch (error) {
      return refuse(error);
    }
  };

  const forKoa = async (ctx: Koa.ParameterizedContext, next: Koa.Next): Promise<void> => {
    const outcome = admit(ctx.req, ctx.res, ctx.state);
    const refused = outcome && (await outcome);
    if (!refused) return void (await next());
    ctx.set(refused.headers);
    ctx.status = refused.status;
    ctx.body = refused.body;
  };

  const forNode = async (
    req: IncomingMessage,
    res: ServerResponse & { locals?: object },
    next: Done,
  ): Promise<void> => {
    const outcome = admit(req, res, (res.locals ??= {}));
    const refused = outcome && (await outcome);
    if (refused) res.writeHead(refused.status, refused.headers).end(refused.body);
    else next();
  };

  return (...given: Parameters<typeof forKoa> | Parameters<typeof forNode>) =>
    given.length === 2 ? forKoa(...given) : forNode(...given);
}

import type { ExtendableContext } from 'koa';
import type { JsonObject } from '../json.js';
import type { Logger } from '../logger.js';
import type { Database } from '../store/database.js';
import type { Filter } from '../store/filter.js';
import type { SharedCache } from '../tickets/shared-cache.js';
import type { Administrator } from './acl.js';
import type { Action } from './action.js';

/** The query's keys, and the body as `values`. */
export interface ActionParams extends JsonObject {
  values: JsonObject;
  filterByTk?: unknown;
  filter?: Filter;
}

/** The action that a request names. */
export interface ActionCall {
  resourceName: string;
  actionName: string;
  params: ActionParams;
  definition: Action;
  mergeParams(params: JsonObject): void;
}

export interface State {
  [key: string]: unknown;
  /** Set in admin actions. */
  administrator?: Administrator;
  /** The tenant that the request names outright. A middleware before `tenant` may set it. */
  namedTenantId?: string;
  messages?: unknown[];
}

/** Koa's context with Soglia's additions. Higher folders add theirs by augmentation. */
export interface Context extends Omit<ExtendableContext, 'app' | 'throw'> {
  action: ActionCall;
  state: State;
  /** Bound to the request's tenant. */
  db: Database;
  log: Logger;
  logger: Logger;
  readonly cache: SharedCache;
  /** The parameters of a route of `app.router`. */
  params: Record<string, string>;
  withoutDataWrapping?: boolean;
  bodyMeta?: JsonObject;
  getBearerToken(): string | undefined;
  /** Fills `{{name}}` marks. Soglia's servers answer in English; clients translate by code. */
  t(text: string, values?: JsonObject): string;
  throw(status: number, problem?: string | Error | JsonObject, properties?: JsonObject): never;
}

export type Next = () => Promise<unknown>;
export type Middleware = (ctx: Context, next: Next) => unknown;

/** A stage that costs no promise when it has nothing to do, since a token check passes them all. */
export function stage(work: (ctx: Context) => Promise<void> | false | void): Middleware {
  return (ctx, next) => {
    const pending = work(ctx);
    return pending ? pending.then(next) : next();
  };
}

/** Moves the request to a tenant, once that is known. */
export function enterTenant(ctx: Context, tenantId: string): void {
  if (ctx.db.tenantId !== tenantId) ctx.db = ctx.db.forTenant(tenantId);
}

export function fillMarks(text: string, values: JsonObject = {}): string {
  return text.replace(/\{\{\s*(\w+)\s*\}\}/g, (mark, name: string) =>
    Object.hasOwn(values, name) ? String(values[name]) : mark,
  );
}

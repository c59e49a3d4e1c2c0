import type { z } from 'zod';
import type { Limit } from '../limits/limits.js';
import { andThen } from '../soon.js';
import type { Context, Middleware } from './context.js';
import { parseInput } from './parse-input.js';

/** A function is asked about signed-in users only. */
export type Access = 'public' | 'loggedIn' | 'admin' | ((ctx: Context) => unknown);

export interface ActionTraits {
  /** Such as `sessions:list`. */
  name: string;
  /** One sentence for the API document. */
  summary?: string;
  /** Without a rule here or in `app.acl`, nobody may call the action. */
  access?: Access;
  /** Opens a `loggedIn` action to calls that bring another proof, such as a pending sign-in. */
  publicWhen?: (ctx: Context) => boolean;
  /** The action changes nothing, so it answers GET too and is not audited. */
  reads?: boolean;
  /** A third party sends the browser here: GET is answered, and any origin may post. */
  callback?: boolean;
  /** An admin action on the installation, which one tenant's key may not call. */
  projectOnly?: boolean;
  /** Answered although the tenant is disabled. */
  evenIfDisabled?: boolean;
  /** The action reads `X-Authenticator`; said in the API document. */
  usesAuthenticator?: boolean;
  /** Per address. Public actions get 300 calls a minute unless they say otherwise. */
  limit?: Limit | false;
  /** 1 MB by default. A larger body is read only once the caller has been let in. */
  maxBodyBytes?: number;
  /** The handler reads `ctx.req` itself, as for a file, and sets its own limit. */
  readsOwnBody?: boolean;
  /** The tenant that a ticket in the request belongs to. The body is not yet validated. */
  tenantFrom?: (ctx: Context) => string | undefined;
  /** Plain handlers of the same name stand beside this action rather than replacing it. */
  shared?: boolean;
  body?: z.ZodType;
  query?: z.ZodType;
  /** The shape of `data` in the reply, for the API document. */
  reply?: z.ZodType;
}

export interface Action extends ActionTraits {
  /** False for a plain `(ctx, next)` handler. */
  isDeclared: boolean;
  run: Middleware;
}

export interface ActionDeclaration<Body, Query> extends ActionTraits {
  body?: z.ZodType<Body>;
  query?: z.ZodType<Query>;
  /** What it returns becomes `data`. */
  handler(ctx: Context, input: { body: Body; query: Query }): unknown;
}

/**
 * Declares an action: its validation and its entry in the API document follow from this.
 *
 * @example
 * app.resourceManager.declare(defineAction({
 *   name: 'notes:create',
 *   access: 'loggedIn',
 *   body: z.object({ text: z.string() }),
 *   handler: (ctx, { body }) => ctx.db.getRepository('notes').create({ values: body }),
 * }));
 */
export function defineAction<Body = unknown, Query = unknown>(
  declaration: ActionDeclaration<Body, Query>,
): Action {
  const { body, query } = declaration;
  const run: Middleware = (ctx, next) => {
    const { values, ...params } = ctx.action.params;
    const given = declaration.handler(ctx, {
      query: query ? parseInput(query, params) : (params as Query),
      body: body ? parseInput(body, values) : (values as Body),
    });
    return andThen(given, (result) => {
      if (result !== undefined) ctx.response.body = result;
      return next();
    });
  };
  return { ...declaration, isDeclared: true, run };
}

import { z } from 'zod';
import { invalidField, refusal } from '../errors.js';
import { defineAction, type Action } from '../http/action.js';
import type { Context } from '../http/context.js';
import type { JsonObject } from '../json.js';
import { describeSession } from '../sessions/actions.js';
import { Sessions } from '../sessions/sessions.js';
import { holdUser } from '../users/lock-user.js';
import { UserParts } from '../users/user-parts.js';
import { normalizeUser } from '../users/user-rules.js';
import { findInScope, keepInScope, scopeOf, type UserChange } from '../users/user-scope.js';
import type { UserModel } from '../users/user.js';
import { batchResult, isolateFailures, type BatchResult } from './batch-result.js';
import { documented, parseCoded } from './coded-input.js';
import { changeProviders } from './provider-links.js';
import {
  applyProfile,
  assertBatchSize,
  profileFields,
  providerField,
  uidField,
  USER_CODES,
} from './user-fields.js';
import { UserRecords } from './user-records.js';

const query = z.object({ filterByTk: uidField.describe("The user's uid.") });
const password = z.string().optional();
const createBody = profileFields.extend({ uid: uidField.optional(), password });
const updateBody = profileFields.extend({
  password,
  providerToLink: providerField.optional(),
  providersToUnlink: z.array(z.string().min(1)).max(100).optional(),
});
const destroyManyBody = z.object({ uids: z.array(uidField) });

/** The admin actions on users one at a time, and the deletion of many. */
export class UserActions {
  static readonly needs = [UserRecords, UserParts, Sessions] as const;

  constructor(
    private readonly records: UserRecords,
    private readonly parts: UserParts,
    private readonly sessions: Sessions,
  ) {}

  readonly actions: Action[] = [
    documented(
      { body: createBody },
      defineAction({
        name: 'users:create',
        summary: 'Creates a user. Every field is optional.',
        access: 'admin',
        handler: (ctx) => this.create(ctx),
      }),
    ),
    documented(
      { query },
      defineAction({
        name: 'users:get',
        summary: 'Gives one user.',
        access: 'admin',
        reads: true,
        handler: async (ctx) => this.records.showOne(ctx.db, await target(ctx)),
      }),
    ),
    documented(
      { query, body: updateBody },
      defineAction({
        name: 'users:update',
        summary: 'Changes a user; `null` clears a field. A new address or password ends sessions.',
        access: 'admin',
        handler: (ctx) => this.update(ctx),
      }),
    ),
    documented(
      { query },
      defineAction({
        name: 'users:destroy',
        summary: 'Deletes a user with their sessions, links and factors.',
        access: 'admin',
        handler: async (ctx) => {
          await (await target(ctx, 'destroy')).destroy();
          return 1;
        },
      }),
    ),
    documented(
      { body: destroyManyBody },
      defineAction({
        name: 'users:destroyMany',
        summary: 'Deletes up to 1000 users. An unknown uid counts as a success.',
        access: 'admin',
        handler: destroyMany,
      }),
    ),
    documented(
      { query },
      defineAction({
        name: 'users:listSessions',
        summary: "Lists a user's sessions, the last used first.",
        access: 'admin',
        reads: true,
        handler: async (ctx) =>
          (await this.sessions.list(ctx.db, (await target(ctx)).id)).map(describeSession),
      }),
    ),
    documented(
      { query },
      defineAction({
        name: 'users:revokeSessions',
        summary: "Ends one of a user's sessions or, without `sessionId`, all of them.",
        access: 'admin',
        body: z.strictObject({ sessionId: z.string().optional() }),
        handler: (ctx, { body }) => this.revoke(ctx, body.sessionId),
      }),
    ),
  ];

  private async create(ctx: Context): Promise<JsonObject> {
    const body = this.parse(createBody, ctx);
    const scope = await scopeOf(ctx);
    const user = ctx.db.getRepository('users').build({ uid: body.uid, password: body.password });
    applyProfile(user, body);
    normalizeUser(user);
    const writeParts = await this.parts.parse(body, user, 'create');
    await user.saveWith(async (db) => {
      await writeParts(db, user);
      await scope.created?.(db, [user]);
    });
    ctx.state.audit = { uid: user.uid };
    return this.records.showOne(ctx.db, user);
  }

  private async update(ctx: Context): Promise<JsonObject> {
    const body = this.parse(updateBody, ctx);
    const user = await target(ctx, 'update');
    const { email } = user;
    const writeLinks = changeProviders(user, body.providerToLink, body.providersToUnlink);
    applyProfile(user, body);
    if (body.password !== undefined) user.password = body.password;
    normalizeUser(user);
    if (body.password !== undefined || user.email !== email) user.endSessions();
    const writeParts = await this.parts.parse(body, user, 'update');
    await user.prepare();
    await ctx.db.transaction(async (db) => {
      // Two updates can reach the user's row and its parts in opposite orders.
      await holdUser(db, user.id);
      await user.save({ transaction: db.currentTransaction });
      await writeLinks(db);
      await writeParts(db, user);
    });
    return this.records.showOne(ctx.db, user);
  }

  private async revoke(ctx: Context, sessionId: string | undefined): Promise<JsonObject> {
    const user = await target(ctx, 'revokeSessions');
    if (sessionId === undefined) await user.endSessions().save();
    else if ((await this.sessions.list(ctx.db, user.id)).some(({ id }) => id === sessionId)) {
      await this.sessions.end(ctx.db, sessionId, 'revoked');
    } else {
      throw refusal(404, 'auth/session-not-found', 'This user has no session with this id.');
    }
    return {};
  }

  private parse<Body>(schema: z.ZodType<Body> & { shape: object }, ctx: Context): Body {
    const { values } = ctx.action.params;
    const unknown = Object.keys(values).find(
      (name) => !Object.hasOwn(schema.shape, name) && !this.parts.has(name),
    );
    if (unknown !== undefined) throw invalidField(unknown.slice(0, 200), 'cannot be set here.');
    return parseCoded(schema, values, USER_CODES);
  }
}

async function target(ctx: Context, change?: UserChange): Promise<UserModel> {
  const { filterByTk: uid } = parseCoded(query, ctx.action.params, USER_CODES);
  const user = await findInScope(ctx, uid, change);
  ctx.state.audit = { uid };
  return user;
}

async function destroyMany(ctx: Context): Promise<BatchResult> {
  const { values } = ctx.action.params;
  assertBatchSize('uids', values.uids);
  const { uids } = parseCoded(destroyManyBody, values, USER_CODES);
  const scope = await scopeOf(ctx);
  const found = await ctx.db.getRepository('users').find({ filter: { uid: uids }, sort: 'uid' });
  const users = await keepInScope(ctx.db, scope, found);
  const items = users.map((user) => ({ user, index: uids.indexOf(user.uid) }));
  const failures = await isolateFailures(items, (some) =>
    ctx.db.transaction(async (db) => {
      for (const { user } of some) {
        await scope.changing?.(db, user, 'destroy');
        await user.destroy({ transaction: db.currentTransaction });
      }
    }),
  );
  const failed = new Set(failures.map(({ index }) => index));
  const deleted = items.filter(({ index }) => !failed.has(index)).map(({ user }) => user.uid);
  ctx.state.audit = { details: { deleted } };
  return batchResult(uids.length, failures);
}

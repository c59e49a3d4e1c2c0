import { Audit } from '../../audit/audit.js';
import { Clock } from '../../clock.js';
import { refusal, type AuthError } from '../../errors.js';
import type { Context } from '../../http/context.js';
import type { JsonObject } from '../../json.js';
import { assertRecent, sessionOf } from '../../sessions/caller.js';
import { invalidToken } from '../../sessions/refusals.js';
import type { SessionFacts } from '../../sessions/session.js';
import { Sessions } from '../../sessions/sessions.js';
import type { Database } from '../../store/database.js';
import { Events } from '../../store/events.js';
import { lockUser } from '../../users/lock-user.js';
import type { User, UserModel } from '../../users/user.js';
import { AuthManager, unknownAuthenticator } from '../auth-manager.js';
import type { AuthModel } from '../auth-model.js';
import { BaseAuth, type Callback } from '../base-auth.js';
import type { Proof } from '../proof.js';
import type { Linking } from './linking.js';
import { listMethods, type SignInMethod } from './method-list.js';

declare module '../../store/events.js' {
  interface EventData {
    'user.linked': { user: User; authenticator: string };
    'user.unlinked': { user: User; authenticator: string };
  }
}

/** Who is adding a way of signing in. Plain JSON, so that it can wait in a ticket. */
export interface Linker {
  userId: number;
  epoch: string;
  sessionId: string;
  facts: SessionFacts;
}

const ANONYMOUS = 'anonymous';

export function credentialInUse(): AuthError {
  return refusal(400, 'auth/credential-already-in-use', 'This belongs to another account.');
}

function alreadyLinked(): AuthError {
  const message = 'The account has this way of signing in already.';
  return refusal(400, 'auth/provider-already-linked', message);
}

/** Lists, adds and removes the ways in which one user can sign in. */
export class SignInMethods {
  static readonly needs = [AuthManager, Sessions, Events, Audit, Clock] as const;

  constructor(
    private readonly manager: AuthManager,
    private readonly sessions: Sessions,
    private readonly events: Events,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {}

  list(db: Database, user: UserModel): Promise<SignInMethod[]> {
    return listMethods(db, this.manager, user);
  }

  /** In a transaction: the user, whose ways of signing in then stay as they are until it ends. */
  lock(db: Database, userId: number): Promise<UserModel | null> {
    return lockUser(db, userId);
  }

  /**
   * The enabled authenticator of a type: the one that the request names, or else the first. Clients
   * name the one that they signed in by in every request, so one of another type is passed over.
   */
  async authenticatorOf(ctx: Context, authType: string): Promise<AuthModel> {
    const enabled = await this.manager.listEnabled(ctx.db);
    const first = enabled.find((each) => each.authType === authType);
    if (!first) {
      const message = `No "${authType}" authenticator is enabled here. Ask an administrator.`;
      throw refusal(403, 'auth/operation-not-allowed', message);
    }
    const name = this.manager.nameIn(ctx) ?? first.name;
    const named = await this.manager.find(ctx.db, name);
    if (!named && name !== ctx.state.currentSession?.authenticator) {
      throw unknownAuthenticator(name);
    }
    return named?.authType === authType ? named : first;
  }

  /** The caller, if they may change their ways of signing in now. */
  async begin(ctx: Context): Promise<Linker> {
    const session = sessionOf(ctx);
    const { id, userId, epoch, address, userAgent, createdAt, lastUsedAt, ...facts } = session;
    const linker = { userId, epoch, sessionId: id, facts };
    // An anonymous user has nothing to sign in again with.
    const user = facts.provider === ANONYMOUS && (await this.userOf(ctx.db, linker));
    const isExempt = user && (await this.list(ctx.db, user)).length === 0;
    if (!isExempt) assertRecent(session, this.clock.now());
    return linker;
  }

  /**
   * Runs the type's `validate()` with nobody being created, and gives the id by which the
   * authenticator knows the person; undefined if that is the linker's already.
   */
  async identify(
    ctx: Context,
    linker: Linker,
    { name, authType, title, options }: AuthModel,
    callback?: Callback,
  ): Promise<string | undefined> {
    const user = await this.userOf(ctx.db, linker);
    const standIn = ctx.db
      .getRepository('authenticators')
      .build({ name, authType, title, options });
    let uuid: string | undefined;
    const noteUuid: AuthModel['newUser'] = (given) => {
      uuid = String(given);
      return Promise.resolve(user);
    };
    standIn.newUser = noteUuid;
    const auth = this.manager.instantiate(standIn, ctx);
    if (!(auth instanceof BaseAuth)) {
      throw refusal(403, 'auth/operation-not-allowed', 'This authenticator cannot be linked.');
    }
    if ((await auth.prove(callback)).userId !== linker.userId) throw credentialInUse();
    return uuid;
  }

  /** Ties the linker to who they are at `authenticator`. */
  attach(
    outside: Database,
    linker: Linker,
    authenticator: AuthModel,
    through: JsonObject & { uuid: string | undefined },
  ): Promise<void> {
    return this.change(outside, linker, async (db, user) => {
      const filter = { authenticator: authenticator.name, userId: user.id };
      const isLinked = await db.getRepository('usersAuthenticators').count({ filter });
      if (isLinked || through.uuid === undefined) throw alreadyLinked();
      await authenticator.addUser(user, { through, transaction: db.currentTransaction });
      await this.announce(db, 'link', user, authenticator.name);
    });
  }

  /** Adds a credential that lives in the user's record. */
  async attachOwn(
    ctx: Context,
    linker: Linker,
    authenticator: AuthModel,
    linking: Linking,
  ): Promise<void> {
    const user = await this.userOf(ctx.db, linker);
    if (linking.identifierOf(user)) throw alreadyLinked();
    await linking.link(ctx, user, authenticator);
    await user.prepare();
    await this.change(ctx.db, linker, async (db, current) => {
      if (linking.identifierOf(current)) throw alreadyLinked();
      await user.save({ transaction: db.currentTransaction });
      await this.announce(db, 'link', user, authenticator.name);
    });
  }

  /** The proof for the session that follows a link. An anonymous one becomes a real one. */
  proofAfter({ userId, epoch, sessionId, facts }: Linker, authenticator: AuthModel): Proof {
    const subject = { userId, epoch };
    const base =
      facts.provider === ANONYMOUS ? this.manager.proofOf(authenticator, subject) : facts;
    return { ...base, ...subject, replaces: sessionId };
  }

  /** Removes a way, named by its authenticator or its provider id. Other sessions by it end. */
  detach(outside: Database, linker: Linker, name: string): Promise<UserModel> {
    return this.change(outside, linker, async (db, user) => {
      const methods = await this.list(db, user);
      const method =
        methods.find((each) => each.authenticator === name) ??
        methods.find((each) => each.providerId === name);
      if (!method) {
        throw refusal(400, 'auth/no-such-provider', 'The account has no such way of signing in.');
      }
      const { authenticator } = method;
      const linking = this.manager.getAuthConfig(method.authType)?.linking || undefined;
      await linking?.unlink?.(user);
      const filter = { authenticator, userId: user.id };
      await db.getRepository('usersAuthenticators').destroy({ filter });
      assertOtherWay(await this.list(db, user), authenticator);
      await user.save();
      // Removing a password ends every session, but the one that asked for it should go on.
      if (user.sessionEpoch !== linker.epoch) await this.sessions.spare(db, linker.sessionId, user);
      for (const session of await this.sessions.list(db, user.id)) {
        if (session.authenticator !== authenticator || session.id === linker.sessionId) continue;
        await this.sessions.end(db, session.id, 'revoked');
      }
      await this.announce(db, 'unlink', user, authenticator);
      return user;
    });
  }

  private change<T>(
    outside: Database,
    linker: Linker,
    work: (db: Database, user: UserModel) => Promise<T>,
  ): Promise<T> {
    return outside.transaction(async (db) => {
      const user = await lockUser(db, linker.userId);
      const isLive = await this.sessions.readRow(db, linker.sessionId);
      return work(db, stillSignedIn(isLive ? user : null, linker));
    });
  }

  private async userOf(db: Database, linker: Linker): Promise<UserModel> {
    return stillSignedIn(await db.getRepository('users').findById(linker.userId), linker);
  }

  private async announce(
    db: Database,
    action: 'link' | 'unlink',
    user: UserModel,
    authenticator: string,
  ): Promise<void> {
    await this.audit.record(db, { action, uid: user.uid, details: { authenticator } });
    await this.events.emit(db, `user.${action}ed`, { user: user.toJSON(), authenticator });
  }
}

function stillSignedIn(user: UserModel | null, { epoch }: Linker): UserModel {
  if (user?.sessionEpoch === epoch) return user;
  throw invalidToken('The session ended while its ways of signing in were being changed.');
}

// Judged on what is left, since one credential can serve several authenticators.
function assertOtherWay(left: SignInMethod[], removed: string): void {
  if (!left.some((method) => method.enabled && method.authenticator !== removed)) {
    const message = 'This is the last way to sign in. Add another before you remove it.';
    throw refusal(400, 'auth/last-sign-in-method', message);
  }
  if (left.some((method) => method.authenticator === removed)) {
    throw refusal(403, 'auth/operation-not-allowed', 'This way of signing in cannot be removed.');
  }
}

import { SECOND_MS } from '../clock.js';
import { refusal } from '../errors.js';
import type { Context } from '../http/context.js';
import type { User, UserModel } from '../users/user.js';
import type { TokenClaims } from './id-tokens.js';
import { emptyToken, invalidToken } from './refusals.js';
import type { Session } from './session.js';
import type { Identity } from './token-check.js';

declare module '../http/context.js' {
  interface State {
    /** Unset in public actions, even when the request has a token. */
    currentUser?: User | UserModel;
    currentSession?: Session;
    claims?: TokenClaims;
  }
}

/** How long a sign-in counts as recent, for changes that a borrowed session must not make. */
const RECENT_SECONDS = 5 * 60;

/** What `requireUser()` leaves in Koa's `ctx.state` or Express's `res.locals`. */
export type UserState = {
  currentUser: User;
  currentSession: Session;
  claims: TokenClaims;
};

export function stateOf({ user, session, claims }: Identity): UserState {
  return { currentUser: user, currentSession: session, claims };
}

/** The signed-in caller's session. The acting user always comes from here, never from a body. */
export function sessionOf(ctx: Context): Session {
  if (!ctx.state.currentSession) throw emptyToken();
  return ctx.state.currentSession;
}

/** The signed-in caller's record, fresh from the database. */
export async function loadCaller(ctx: Context): Promise<UserModel> {
  const user = await ctx.db.getRepository('users').findById(sessionOf(ctx).userId);
  if (!user) throw invalidToken('The user is gone.');
  return user;
}

export function assertRecent(
  session: Session | undefined,
  now: number,
  maxAge = RECENT_SECONDS,
): void {
  if (!session || Math.floor(now / SECOND_MS) - session.authTime > maxAge) {
    const message = 'This needs a recent sign-in. Sign in again, then retry.';
    throw refusal(401, 'auth/requires-recent-login', message, { details: { maxAge } });
  }
}

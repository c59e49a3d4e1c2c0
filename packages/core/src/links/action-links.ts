import { Audit } from '../audit/audit.js';
import { AuthManager } from '../auth/auth-manager.js';
import type { AuthModel } from '../auth/auth-model.js';
import { AddressClaims } from '../auth/methods/address-claims.js';
import { invalidField, refusal } from '../errors.js';
import { userDisabled } from '../sessions/refusals.js';
import type { Database } from '../store/database.js';
import { Domains } from '../tenants/domains.js';
import { Tickets } from '../tickets/tickets.js';
import { lockUser } from '../users/lock-user.js';
import type { UserModel } from '../users/user.js';
import { Users } from '../users/users.js';
import {
  linkTicket,
  subjectOfLinks,
  type ActionLink,
  type Destination,
  type LinkMode,
} from './action-link.js';
import { readCodeSettings } from './code-settings.js';
import { LinkMail, type LinkRequest } from './link-mail.js';

declare module '../auth/auth-type.js' {
  interface AuthTypeConfig {
    /** The type accepts sign-in links, so administrators may generate them. */
    takesSignInLinks?: boolean;
  }
}

// Which of a user's links a change to each field makes void. A link that undoes a change of
// address is in no list: whoever took the account must not be able to cancel it.
const VOIDED_BY: Record<string, LinkMode[]> = {
  email: ['verifyEmail', 'resetPassword', 'verifyAndChangeEmail'],
  password: ['resetPassword'],
  sessionEpoch: ['verifyAndChangeEmail'],
};

/** Links that are sent by mail: each works once, expires, and survives being opened. */
export class ActionLinks {
  static readonly needs = [
    LinkMail,
    Tickets,
    Users,
    Domains,
    AuthManager,
    AddressClaims,
    Audit,
  ] as const;

  constructor(
    readonly mail: LinkMail,
    private readonly tickets: Tickets,
    private readonly users: Users,
    private readonly domains: Domains,
    private readonly manager: AuthManager,
    private readonly claims: AddressClaims,
    private readonly audit: Audit,
  ) {
    users.addRules({
      saved: async (user, { db, isNew, changed }) => {
        if (isNew) return;
        for (const mode of new Set([...changed].flatMap((field) => VOIDED_BY[field] ?? []))) {
          await tickets.revoke(db, linkTicket, subjectOfLinks(mode, user.id));
        }
      },
    });
  }

  /** Checks a caller's `actionCodeSettings`. */
  destinationOf(db: Database, mode: LinkMode, settings: unknown): Promise<Destination> {
    return readCodeSettings(db, this.domains, mode, settings);
  }

  /** Mails the user a link that proves their address. */
  async sendVerification(
    db: Database,
    user: UserModel,
    options: { settings?: unknown; locale?: string; requestLocale?: string } = {},
  ): Promise<void> {
    const { settings, ...locales } = options;
    const { email } = user;
    if (!email) throw refusal(400, 'auth/missing-email', 'This account has no email address.');
    const destination = await this.destinationOf(db, 'verifyEmail', settings);
    await this.mail.sendFor(db, user, { mode: 'verifyEmail', email, ...destination, ...locales });
  }

  /** Mails a link for a stranger, who does not learn whether the address has an account. */
  request(db: Database, request: LinkRequest): Promise<void> {
    return this.mail.request(db, request);
  }

  /** The tenant's first enabled authenticator that accepts sign-in links. */
  async signInAuthenticator(db: Database): Promise<AuthModel> {
    const found = (await this.manager.listEnabled(db)).find(
      ({ authType }) => this.manager.getAuthConfig(authType)?.takesSignInLinks,
    );
    if (found) return found;
    throw refusal(403, 'auth/operation-not-allowed', 'Sign-in by email link is switched off.');
  }

  /** What a live code stands for, if it is of one of `modes`. Uses nothing up. */
  async peek(db: Database, code: string, modes?: readonly LinkMode[]): Promise<ActionLink> {
    const link = await this.tickets.peek(db, linkTicket, code);
    if (modes && !modes.includes(link.mode)) throw linkTicket.refuse('invalid');
    if (link.userId !== undefined) {
      ownerOf(link, await db.getRepository('users').findById(link.userId));
    }
    return link;
  }

  /** Uses the code up and does `work` on its user; if that throws, the code stays good. */
  redeem(
    outside: Database,
    code: string,
    link: ActionLink,
    work: (db: Database, user: UserModel) => Promise<void>,
  ): Promise<void> {
    return outside.transaction(async (db) => {
      const found = await lockUser(db, link.userId ?? 0);
      await this.tickets.consume(db, linkTicket, code);
      const user = ownerOf(link, found);
      await work(db, user);
      await this.audit.record(db, { action: link.mode, uid: user.uid });
    });
  }

  /** Sets a password by a reset link. Every session ends, and nobody is signed in. */
  async resetPassword(db: Database, code: string, password: string): Promise<void> {
    const link = await this.peek(db, code, ['resetPassword']);
    const before = ownerOf(link, await db.getRepository('users').findById(link.userId));
    // Judged and hashed first: that is slow, and a refused password must leave the link good.
    await before.setOwnPassword(password).prepare();
    await this.redeem(db, code, link, async (inside, user) => {
      await this.claims.claim(inside, user);
      user.mustChangePassword = false;
      await user.setPasswordHash(before.password).endSessions().save();
    });
  }

  /** Uses up a sign-in link, which must have been sent to `email`. */
  async consumeSignIn(db: Database, code: string, email: string): Promise<void> {
    await this.checkSignIn(db, code, email);
    await this.tickets.consume(db, linkTicket, code);
  }

  /** Asking for the address keeps a person from being signed in to the account of a link's sender. */
  async checkSignIn(db: Database, code: string, email: string): Promise<void> {
    if ((await this.peek(db, code, ['signIn'])).email === email) return;
    throw invalidField('email', 'is not the address that this link went to.', 'auth/invalid-email');
  }

  /** The account of an address that has just been proven, by the rule of `AddressClaims`. */
  claimAccount(outside: Database, email: string): Promise<UserModel | undefined> {
    return outside.transaction(async (db) => {
      const found = await this.users.findByAccount(db, email);
      const user = found && (await lockUser(db, found.id));
      if (user?.email !== email) return undefined;
      if (user.disabled) throw userDisabled();
      await this.claims.claim(db, user);
      return user.save();
    });
  }
}

/** The link's user, unless they are gone, disabled, or no longer at the address that it assumed. */
function ownerOf(link: ActionLink, user: UserModel | null): UserModel {
  const assumed = link.mode === 'verifyAndChangeEmail' ? link.previousEmail : link.email;
  if (!user || (link.mode !== 'recoverEmail' && user.email !== assumed)) {
    throw linkTicket.refuse('invalid');
  }
  if (user.disabled) throw userDisabled();
  return user;
}

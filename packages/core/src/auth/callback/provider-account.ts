import { AuthError, refusal } from '../../errors.js';
import type { Context } from '../../http/context.js';
import type { JsonObject } from '../../json.js';
import { sha256 } from '../../keys/random.js';
import { userDisabled } from '../../sessions/refusals.js';
import type { Database } from '../../store/database.js';
import { lockUser } from '../../users/lock-user.js';
import type { UserModel } from '../../users/user.js';
import type { AuthModel, LinkModel } from '../auth-model.js';
import { isInDomains, type FederationOptions } from './federation-options.js';
import { profileOf, rolesAfter, type Profile } from './profile.js';
import { refuseAnswer, storableText, type ProviderIdentity } from './provider-identity.js';

const MAX_SUBJECT_LENGTH = 512;

export interface Account {
  user: UserModel;
  isNew: boolean;
}

/** Decides which of a tenant's users one verified identity is. */
export class ProviderAccount {
  private readonly app: Context['app'];
  private readonly db: Database;
  private readonly profile: Profile;

  constructor(
    { app, db }: Context,
    private readonly authenticator: AuthModel,
    private readonly options: FederationOptions,
    private readonly identity: ProviderIdentity,
  ) {
    this.app = app;
    this.db = db;
    const { issuer, subject } = identity;
    if (!issuer || !subject || storableText(subject, subject.length) !== subject) {
      throw refuseAnswer('The answer has no usable issuer and subject.');
    }
    this.profile = profileOf(identity, options);
    const { email = '', emailVerified } = this.profile;
    const { allowedDomains = [] } = options;
    if (allowedDomains.length > 0 && !(emailVerified && isInDomains(email, allowedDomains))) {
      throw notAdmitted('The person has no verified or trusted address in allowedDomains.');
    }
  }

  /** The linked user, else the owner of the address if that is safe, else a new user. */
  async resolve(): Promise<Account> {
    const known = await this.findLinked();
    if (known) return { user: await this.refresh(known), isNew: false };
    try {
      return await this.joinOrCreate();
    } catch (error) {
      const rival = error instanceof AuthError && (await this.findLinked());
      if (rival) return { user: rival, isNew: false };
      throw error;
    }
  }

  async findLinked(): Promise<UserModel | undefined> {
    const link = await this.findLink();
    return (link && (await this.db.getRepository('users').findById(link.userId))) ?? undefined;
  }

  /** The row that would tie this identity to a user. */
  async newLink(db = this.db): Promise<JsonObject & { uuid: string }> {
    const { issuer, subject } = this.identity;
    const filter = { authenticator: this.authenticator.name, uuid: subject };
    const fits = subject.length <= MAX_SUBJECT_LENGTH;
    const holder = fits && (await db.getRepository('usersAuthenticators').findOne({ filter }));
    // The plain subject is what the Admin SDK looks up, so it is used unless another issuer has it.
    const isPlain = fits && (!holder || holder.meta?.issuer === issuer);
    return { ...this.linkValues(), uuid: isPlain ? subject : this.qualifiedSubject(issuer) };
  }

  private join({ id, email }: UserModel): Promise<void> {
    return this.db.transaction(async (db) => {
      const locked = await lockUser(db, id);
      const owner = locked?.email === email ? locked : null;
      const reason = owner
        ? await this.obstacleToJoining(owner, db)
        : 'The account has just changed.';
      if (!owner || reason) {
        const message =
          'An account has this address already. Sign in to it, then link the provider.';
        throw refusal(400, 'auth/account-exists-with-different-credential', message, { reason });
      }
      if (owner.disabled) throw userDisabled();
      await this.createLink(owner, db);
      const details = { authenticator: this.authenticator.name };
      await this.app.audit.record(db, {
        action: 'link',
        uid: owner.uid,
        details: { ...details, by: 'address' },
      });
      await this.app.events.emit(db, 'user.linked', { user: owner.toJSON(), ...details });
    });
  }

  private async joinOrCreate(): Promise<Account> {
    const { email } = this.profile;
    const users = this.db.getRepository('users');
    const owner = email && (await users.findOne({ filter: { email } }));
    if (owner) {
      await this.join(owner);
      return { user: await this.refresh(owner), isNew: false };
    }
    if (!(this.options.autoSignup ?? this.options.public?.autoSignup ?? true)) {
      throw notAdmitted('The person has no account, and autoSignup is off.');
    }
    const user = users.build({ email, emailVerified: this.profile.emailVerified });
    await this.fill(user);
    await user.saveWith((db) => this.createLink(user, db));
    return { user, isNew: true };
  }

  private async obstacleToJoining(owner: UserModel, db: Database): Promise<string | undefined> {
    if (!this.profile.emailVerified) {
      return 'The provider does not vouch for the address, and trustedDomains does not cover it.';
    }
    if (await this.hasLinkHere(owner, db)) {
      return 'The account is linked to another subject or issuer of this authenticator.';
    }
    if (owner.emailVerified) return undefined;
    // Whoever registered somebody else's address must not end up sharing their account.
    const links = db.getRepository('usersAuthenticators');
    const hasWayIn =
      owner.password || owner.lastSignInAt || (await links.count({ filter: { userId: owner.id } }));
    return this.profile.isTrusted && !hasWayIn
      ? undefined
      : 'The local account has not verified its address.';
  }

  private async refresh(user: UserModel): Promise<UserModel> {
    if (user.disabled) return user;
    await this.fill(user);
    await user.save();
    await (await this.findLink())?.set(this.linkValues()).save();
    return user;
  }

  private async fill(user: UserModel): Promise<void> {
    const { email, emailVerified, nickname, photoUrl, username, groups } = this.profile;
    const { syncProfile, roleMapping = {} } = this.options;
    const isFree = async (filter: Record<string, string>): Promise<boolean> =>
      (await this.db.getRepository('users').count({ filter })) === 0;

    if (nickname && (syncProfile || !user.nickname)) user.nickname = nickname;
    if (photoUrl && (syncProfile || !user.photoUrl)) user.photoUrl = photoUrl;
    if (username && !user.username && (await isFree({ username }))) user.username = username;
    if (email && emailVerified) {
      if (user.email === email) user.emailVerified = true;
      else if ((syncProfile || !user.email) && (await isFree({ email })))
        user.setEmail(email, true);
    }
    if (Object.keys(roleMapping).length > 0) {
      const roles = rolesAfter(user.customClaims?.roles, groups, roleMapping);
      user.customClaims = { ...user.customClaims, roles };
    }
  }

  private async findLink(): Promise<LinkModel | undefined> {
    const issuers = [this.identity.issuer, ...(this.options.formerIssuers ?? [])];
    const uuids = [this.identity.subject, ...issuers.map((each) => this.qualifiedSubject(each))];
    const links = await this.db.getRepository('usersAuthenticators').find({
      filter: {
        authenticator: this.authenticator.name,
        uuid: { $in: uuids.filter((uuid) => uuid.length <= MAX_SUBJECT_LENGTH) },
      },
    });
    // A link that an administrator made or imported names no issuer until its first use.
    return (
      links.find(({ meta }) => issuers.some((issuer) => issuer === meta?.issuer)) ??
      links.find(({ meta }) => meta?.issuer === undefined)
    );
  }

  private async createLink({ id: userId }: UserModel, db: Database): Promise<LinkModel> {
    const values = { ...(await this.newLink(db)), authenticator: this.authenticator.name, userId };
    return db.getRepository('usersAuthenticators').create({ values });
  }

  private qualifiedSubject(issuer: string): string {
    return `sha256:${sha256(JSON.stringify([issuer, this.identity.subject]))}`;
  }

  private linkValues(): JsonObject {
    const { email, emailVerified, nickname = '', photoUrl = '' } = this.profile;
    const meta = { issuer: this.identity.issuer, email, emailVerified };
    return { nickname, avatar: photoUrl, meta };
  }

  private async hasLinkHere({ id }: UserModel, db: Database): Promise<boolean> {
    const filter = { authenticator: this.authenticator.name, userId: id };
    return (await db.getRepository('usersAuthenticators').count({ filter })) > 0;
  }
}

function notAdmitted(reason: string): AuthError {
  const message = 'You have no account here. Ask an administrator for one.';
  return refusal(403, 'auth/admin-restricted-operation', message, { reason });
}

import { invalidField } from '../errors.js';
import { deepFreeze } from '../json.js';
import { Passwords } from '../passwords/passwords.js';
import { ChangeFeed } from '../store/change-feed.js';
import type { Collection, CollectionRules } from '../store/collection.js';
import { Database } from '../store/database.js';
import { Events } from '../store/events.js';
import type { FieldOptions } from '../store/field.js';
import { FollowedCache, type Slot } from '../store/followed-cache.js';
import { Store } from '../store/store.js';
import { Hooks } from './hooks.js';
import { isAddressShaped, normalizeEmail, usernameKey } from './identifiers.js';
import { normalizeUser, userRules } from './user-rules.js';
import { UserModel, type User } from './user.js';

declare module '../store/database.js' {
  interface CollectionModels {
    users: UserModel;
  }
}

declare module '../store/events.js' {
  interface EventData {
    'user.created': { user: User };
    'user.updated': { user: User; changed: string[] };
    'user.deleted': { user: User };
  }
}

export const USERS_TOPIC = 'users';

/** What a token check needs to know of a user. */
export interface KnownUser {
  /** Shared, so hand out a copy. Only its values are frozen, since V8 is slow to copy the frozen. */
  user: Readonly<User>;
  sessionEpoch: string;
}

const FIELDS: FieldOptions[] = [
  { type: 'string', name: 'uid', allowNull: false, takenCode: 'auth/uid-already-exists' },
  { type: 'text', name: 'nickname' },
  { type: 'string', name: 'nameKey', hidden: true },
  {
    type: 'string',
    name: 'username',
    match: { column: 'usernameKey', normalize: usernameKey },
    takenCode: 'auth/username-already-exists',
  },
  { type: 'string', name: 'usernameKey', hidden: true },
  {
    type: 'string',
    name: 'email',
    match: { column: 'email', normalize: normalizeEmail },
    takenCode: 'auth/email-already-exists',
  },
  { type: 'boolean', name: 'emailVerified', defaultValue: false, allowNull: false },
  { type: 'string', name: 'phone', length: 32, takenCode: 'auth/phone-number-already-exists' },
  { type: 'string', name: 'photoUrl', length: 2048 },
  { type: 'bigInt', name: 'passwordChangeTz' },
  { type: 'boolean', name: 'mustChangePassword', defaultValue: false, allowNull: false },
  { type: 'boolean', name: 'disabled', defaultValue: false, allowNull: false },
  { type: 'boolean', name: 'hasTemporaryPassword', hidden: true },
  { type: 'json', name: 'customClaims' },
  { type: 'string', name: 'appLang', length: 35 },
  { type: 'json', name: 'systemSettings' },
  { type: 'string', name: 'sessionEpoch', hidden: true },
  { type: 'date', name: 'tokensValidAfter', hidden: true },
  // Hidden, since a sign-in writes it without telling the caches.
  { type: 'date', name: 'lastSignInAt', hidden: true },
];

/** The `users` collection, and the cache that token checks read. */
export class Users {
  static readonly needs = [Store, ChangeFeed, Passwords, Hooks, Events] as const;
  private readonly collection: Collection;
  private readonly cache: FollowedCache<KnownUser, number>;

  constructor(store: Store, feed: ChangeFeed, passwords: Passwords, hooks: Hooks, events: Events) {
    const verify = passwords.verify.bind(passwords);
    this.collection = new Database(store).collection({
      name: 'users',
      model: UserModel,
      migrated: true,
      fields: [...FIELDS, { type: 'text', name: 'password', hidden: true, verify }],
    });
    this.addRules(userRules(passwords, hooks));
    this.addRules(announcements(events));
    this.cache = new FollowedCache(feed, {
      topic: USERS_TOPIC,
      maxEntries: 20_000,
      load: async (db, id) => {
        const user = await db.getRepository('users').findById(id);
        return user ? { user: toShared(user), sessionEpoch: user.sessionEpoch } : undefined;
      },
    });
  }

  /** Adds rules that hold on every path that writes a user. */
  addRules(rules: CollectionRules<UserModel>): void {
    this.collection.addRules(rules);
  }

  /** @internal */
  known(db: Database, id: number): Promise<KnownUser | undefined> {
    return this.cache.get(db, id);
  }

  /** @internal */
  slotOf(db: Database, id: number): Slot<KnownUser> | undefined {
    return this.cache.slotOf(db, id);
  }

  /** @internal */
  reload(db: Database, id: number): Promise<KnownUser | undefined> {
    return this.cache.reload(db, id);
  }

  /** Refuses a new user's names now as saving would, before the person goes to any trouble. */
  async assertCreatable(draft: UserModel): Promise<void> {
    normalizeUser(draft);
    for (const field of ['email', 'username'] as const) {
      const name = draft[field];
      if (!name || !(await this.findByAccount(draft.db, name))) continue;
      throw invalidField(
        field,
        'is already in use. Choose another.',
        `auth/${field}-already-exists`,
      );
    }
  }

  findByUid(db: Database, uid: string): Promise<UserModel | null> {
    return db.getRepository('users').findBy('uid', uid);
  }

  /** By address or username, however it is spelled. */
  findByAccount(db: Database, account: string): Promise<UserModel | null> {
    const field = isAddressShaped(account) ? 'email' : 'username';
    return db.getRepository('users').findBy(field, account);
  }
}

// As plain JSON, since a Date can be changed although it is frozen, and is slow to write out.
function toShared(user: UserModel): User {
  const shared = JSON.parse(JSON.stringify(user)) as User;
  Object.values(shared).forEach(deepFreeze);
  return shared;
}

function announcements(events: Events): CollectionRules<UserModel> {
  return {
    async saved(record, { db, isNew, changed }) {
      const user = record.toJSON();
      if (isNew) return events.emit(db, 'user.created', { user });
      db.recordChange(USERS_TOPIC, record.id);
      const names = [...changed].filter((name) => name in user || name === 'password');
      return events.emit(db, 'user.updated', { user, changed: names });
    },
    async destroyed(record, db) {
      db.recordChange(USERS_TOPIC, record.id);
      await events.emit(db, 'user.deleted', { user: record.toJSON() });
    },
  };
}

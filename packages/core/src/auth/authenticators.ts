import { invalidField } from '../errors.js';
import type { JsonObject } from '../json.js';
import { noSuchUser } from '../sessions/refusals.js';
import { ChangeFeed } from '../store/change-feed.js';
import type { CollectionRules } from '../store/collection.js';
import { Database } from '../store/database.js';
import { FollowedCache } from '../store/followed-cache.js';
import { Store } from '../store/store.js';
import { AuthModel, LinkModel } from './auth-model.js';

declare module '../store/database.js' {
  interface CollectionModels {
    authenticators: AuthModel;
    usersAuthenticators: LinkModel;
  }
}

const TOPIC = 'authenticators';
const THEIR_LINKS = '"tenantId" = $tenantId AND authenticator = $name';

/** The `authenticators` and `usersAuthenticators` collections. */
export class Authenticators {
  static readonly needs = [Store, ChangeFeed] as const;
  private readonly cache: FollowedCache<Map<string, JsonObject>>;

  constructor(store: Store, feed: ChangeFeed) {
    const db = new Database(store);
    const authenticators = db.collection({
      name: 'authenticators',
      model: AuthModel,
      migrated: true,
      fields: [
        { type: 'string', name: 'name', allowNull: false, takenCode: 'auth/configuration-exists' },
        { type: 'string', name: 'authType', allowNull: false },
        { type: 'string', name: 'title' },
        { type: 'text', name: 'description', defaultValue: '' },
        { type: 'sealedJson', name: 'options' },
        { type: 'boolean', name: 'enabled', defaultValue: false, allowNull: false },
        { type: 'integer', name: 'sort' },
      ],
    });
    authenticators.addRules(authenticatorRules);
    const links = db.collection({
      name: 'usersAuthenticators',
      model: LinkModel,
      migrated: true,
      fields: [
        {
          type: 'string',
          name: 'authenticator',
          allowNull: false,
          takenCode: 'auth/provider-already-linked',
        },
        { type: 'integer', name: 'userId', allowNull: false },
        {
          type: 'string',
          name: 'uuid',
          length: 512,
          allowNull: false,
          takenCode: 'auth/credential-already-in-use',
        },
        { type: 'text', name: 'nickname', defaultValue: '' },
        { type: 'text', name: 'avatar', defaultValue: '' },
        { type: 'json', name: 'meta' },
      ],
    });
    links.addRules(linkRules);
    this.cache = new FollowedCache(feed, { topic: TOPIC, maxEntries: 10_000, load: loadEnabled });
  }

  /** The columns of the tenant's enabled authenticators, by name, in the administrator's order. */
  async enabled(db: Database): Promise<ReadonlyMap<string, JsonObject>> {
    return (await this.cache.get(db, '')) ?? new Map();
  }

  /** @internal As `enabled`, if the cache has them. */
  peek(db: Database): ReadonlyMap<string, JsonObject> | undefined {
    return db.currentTransaction ? undefined : this.cache.peek(db, '');
  }
}

async function loadEnabled(db: Database): Promise<Map<string, JsonObject>> {
  const rows = await db
    .getRepository('authenticators')
    .find({ filter: { enabled: true }, sort: 'sort' });
  return new Map(rows.map((row) => [row.name, row.dataValues]));
}

const authenticatorRules: CollectionRules<AuthModel> = {
  async saving(record, { db, isNew, changed }) {
    if (changed.has('name') && !/^[\w.:-]{1,128}$/.test(record.name ?? '')) {
      throw invalidField('name', 'must be 1 to 128 letters, digits, or any of _ . : -');
    }
    // Another type would inherit this one's links, and read its ids in another sense.
    if (!isNew && changed.has('authType')) throw invalidField('authType', 'cannot be changed.');
    record.options ??= {};
    if (!isNew || typeof record.sort === 'number') return;
    const sql = 'SELECT MAX(sort) AS last FROM soglia_authenticators WHERE "tenantId" = $tenantId';
    record.sort = Number((await db.query(sql))[0]?.last ?? 0) + 1;
  },
  async saved(record, { db, isNew, changed, previous }) {
    db.recordChange(TOPIC);
    if (isNew || !changed.has('name')) return;
    const sql = `UPDATE soglia_users_authenticators SET authenticator = $next WHERE ${THEIR_LINKS}`;
    await db.query(sql, { name: previous.name, next: record.name });
  },
  // A later authenticator of the same name must not be able to sign in as these users.
  async destroyed({ name }, db) {
    db.recordChange(TOPIC);
    await db.query(`DELETE FROM soglia_users_authenticators WHERE ${THEIR_LINKS}`, { name });
  },
};

const linkRules: CollectionRules<LinkModel> = {
  async saving({ userId }, { db, changed }) {
    if (!changed.has('userId')) return;
    if ((await db.getRepository('users').count({ filterByTk: userId })) === 0) throw noSuchUser();
  },
};

import { createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto';
import jwt from 'jsonwebtoken';
import { isJsonObject, type JsonObject } from '../json.js';
import { ChangeFeed } from '../store/change-feed.js';
import type { Database } from '../store/database.js';
import { FollowedCache, type Slot } from '../store/followed-cache.js';
import { KeyMaker } from './key-maker.js';
import { sha256 } from './random.js';
import { Vault } from './vault.js';

export const SIGNING_KEYS_TOPIC = 'signingKeys';
const PURPOSE = 'signing key';

export interface SigningKey {
  kid: string;
  publicKey: KeyObject;
  privateKey: KeyObject;
}

/** Each tenant's RS256 keys. The newest signs; all of them verify. */
export class SigningKeys {
  static readonly needs = [ChangeFeed, Vault, KeyMaker] as const;
  private readonly cache: FollowedCache<SigningKey[]>;
  private readonly creating = new Map<string, Promise<SigningKey>>();

  constructor(
    private readonly feed: ChangeFeed,
    private readonly vault: Vault,
    private readonly maker: KeyMaker,
  ) {
    this.cache = new FollowedCache(feed, {
      topic: SIGNING_KEYS_TOPIC,
      maxEntries: 2000,
      load: (db) => this.load(db),
    });
  }

  /** Newest first. Empty until the tenant first needs a key. */
  async list(db: Database): Promise<SigningKey[]> {
    return (await this.cache.get(db, '')) ?? [];
  }

  /** @internal The tenant's keys, if the cache shows this one among them. */
  slotWith(db: Database, kid: string): Slot<SigningKey[]> | undefined {
    const slot = this.cache.slotOf(db, '');
    return slot?.value?.some((key) => key.kid === kid) ? slot : undefined;
  }

  async current(db: Database): Promise<SigningKey> {
    const [newest] = await this.list(db);
    if (newest) return newest;
    if (db.currentTransaction) return this.createFirst(db);
    const creating =
      this.creating.get(db.tenantId) ??
      this.createFirst(db).finally(() => this.creating.delete(db.tenantId));
    this.creating.set(db.tenantId, creating);
    return creating;
  }

  async jwks(db: Database): Promise<{ keys: object[] }> {
    await this.current(db);
    const keys = (await this.list(db)).map(({ kid, publicKey }) => ({
      ...publicKey.export({ format: 'jwk' }),
      kid,
      alg: 'RS256',
      use: 'sig',
    }));
    return { keys };
  }

  async sign(db: Database, claims: JsonObject): Promise<string> {
    const { kid, privateKey } = await this.current(db);
    // As text, since jsonwebtoken trips over claims with names such as "constructor".
    const header = { alg: 'RS256', typ: 'JWT', kid };
    return jwt.sign(JSON.stringify(claims), privateKey, { algorithm: 'RS256', header });
  }

  /**
   * The claims of a token that this tenant signed for this issuer and audience, else undefined.
   * The caller compares `exp` with its clock.
   */
  async verify(
    db: Database,
    token: string,
    expected: { issuer: string; audience: string },
  ): Promise<{ kid: string; claims: JsonObject } | undefined> {
    const kid = readUnverified(token)?.header.kid;
    const find = async (): Promise<SigningKey | undefined> =>
      (await this.list(db)).find((each) => each.kid === kid);
    // Another node may have begun to sign with a new key a moment ago.
    const key = (await find()) ?? (kid && (await this.feed.poll().then(find)));
    if (!key) return undefined;
    try {
      const options = { ...expected, ignoreExpiration: true };
      const claims = jwt.verify(token, key.publicKey, { ...options, algorithms: ['RS256'] });
      return isJsonObject(claims) ? { kid: key.kid, claims } : undefined;
    } catch {
      return undefined;
    }
  }

  /** Makes a key the one that signs. Call it in a transaction. */
  async add(db: Database, privateKey: KeyObject): Promise<SigningKey> {
    const publicKey = createPublicKey(privateKey);
    const publicPem = publicKey.export({ type: 'spki', format: 'pem' }).toString();
    const privatePem = privateKey.export({ type: 'pkcs8', format: 'pem' }).toString();
    const kid = sha256(publicPem).slice(0, 16);
    await db.lock(SIGNING_KEYS_TOPIC);
    const [newest] = await db.query<{ at: string | null }>(
      'SELECT MAX("createdAt") AS at FROM soglia_signing_keys WHERE "tenantId" = $tenantId',
    );
    // Later than every other, whatever this node's clock says.
    const now = Math.max(db.store.clock.now(), Number(newest?.at ?? 0) + 1);
    await db.query(
      `INSERT INTO soglia_signing_keys ("tenantId", kid, "publicKey", "privateKey", "createdAt")
       VALUES ($tenantId, $kid, $publicPem, $sealed, $now)
       ON CONFLICT ("tenantId", kid) DO UPDATE SET "createdAt" = $now`,
      { kid, publicPem, sealed: this.vault.seal(privatePem, PURPOSE), now },
    );
    db.recordChange(SIGNING_KEYS_TOPIC);
    return { kid, publicKey, privateKey };
  }

  private async createFirst(db: Database): Promise<SigningKey> {
    const privateKey = await this.maker.make();
    return db.transaction(async (inside) => {
      await inside.lock(SIGNING_KEYS_TOPIC);
      const [rival] = (await this.load(inside)) ?? [];
      return rival ?? this.add(inside, privateKey);
    });
  }

  // "None" is not cached: another node may sign with a first key before the feed tells of it.
  private async load(db: Database): Promise<SigningKey[] | undefined> {
    const rows = await db.query<{ kid: string; privateKey: string }>(
      'SELECT * FROM soglia_signing_keys WHERE "tenantId" = $tenantId ORDER BY "createdAt" DESC',
    );
    if (rows.length === 0) return undefined;
    return rows.map((row) => {
      const privateKey = createPrivateKey(this.vault.open(row.privateKey, PURPOSE));
      // Not from its own column, which is not sealed and so could have been replaced.
      return { kid: row.kid, publicKey: createPublicKey(privateKey), privateKey };
    });
  }
}

/** What a token says of itself, to choose the key to check it with. Believe none of it. */
export function readUnverified(
  token: string,
): { header: jwt.JwtHeader; payload: JsonObject } | undefined {
  try {
    const { header, payload } = jwt.decode(token, { complete: true }) ?? {};
    return header && isJsonObject(payload) ? { header, payload } : undefined;
  } catch {
    return undefined;
  }
}

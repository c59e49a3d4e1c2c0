import { randomBytes } from 'node:crypto';
import { Clock } from '../clock.js';
import { invalidField, misconfigured, refusal, type AuthError } from '../errors.js';
import { parseInput } from '../http/parse-input.js';
import type { JsonObject } from '../json.js';
import { Vault } from '../keys/vault.js';
import { ChangeFeed } from '../store/change-feed.js';
import { CONSOLE_TENANT, DEFAULT_TENANT, type Database } from '../store/database.js';
import { Events } from '../store/events.js';
import { EVERY_CACHE, FollowedCache, type Slot } from '../store/followed-cache.js';
import { activeUntilSetting, assertAvailable, disabledSetting } from './availability.js';
import { patch } from './patch.js';
import { unmaskSecrets } from './secrets.js';
import { Tenant, type TenantSetting } from './tenant.js';

declare module '../store/events.js' {
  interface EventData {
    'tenant.created': { tenant: Tenant };
    'tenant.updated': { tenant: Tenant };
    'tenant.deleted': { tenant: Tenant };
  }
}

const TOPIC = 'tenants';
const PURPOSE = 'tenant settings';

export const TENANT_ID = /^[\w-]{1,40}$/;

/** `displayName`, and registered settings by name. `null` returns a setting to its default. */
export interface TenantChanges extends JsonObject {
  displayName?: string;
}

interface Row {
  id: string;
  displayName: string | null;
  settings: string | null;
  createdAt: string;
}

export function tenantNotFound(): AuthError {
  return refusal(
    404,
    'auth/tenant-not-found',
    'No tenant has this id. Check "X-Tenant" or "tenantId".',
  );
}

/** Reads and writes tenants. Each method works on the tenant that its `db` is bound to. */
export class Tenants {
  static readonly needs = [ChangeFeed, Vault, Clock, Events] as const;
  readonly settings = new Map<string, TenantSetting>();
  private readonly checks = new Map<string, (value: never) => void>();
  private readonly cache: FollowedCache<Tenant>;

  constructor(
    feed: ChangeFeed,
    private readonly vault: Vault,
    private readonly clock: Clock,
    private readonly events: Events,
  ) {
    this.cache = new FollowedCache(feed, {
      topic: TOPIC,
      maxEntries: 10_000,
      load: (db) => this.load(db),
    });
    this.addSetting(disabledSetting);
    this.addSetting(activeUntilSetting);
  }

  addSetting(setting: TenantSetting): void {
    if (this.settings.has(setting.name)) {
      throw misconfigured(`A tenant setting is already named "${setting.name}".`);
    }
    this.settings.set(setting.name, setting);
  }

  /** `check` may refuse a value as it is written. Unlike the schema, it does not run on reading. */
  checkWrites<Value>(setting: TenantSetting<Value>, check: (value: Value) => void): void {
    this.checks.set(setting.name, check);
  }

  async get(db: Database): Promise<Tenant> {
    const tenant = await this.cache.get(db, '');
    if (!tenant) throw tenantNotFound();
    return tenant;
  }

  /** @internal The tenant if the cache has it, without a promise. */
  peek(db: Database): Tenant | undefined {
    return this.cache.peek(db, '');
  }

  /** @internal */
  slotOf(db: Database): Slot<Tenant> | undefined {
    return this.cache.slotOf(db, '');
  }

  /** As `get`, but refuses a tenant that admits nobody. */
  async getAvailable(db: Database): Promise<Tenant> {
    const tenant = await this.get(db);
    assertAvailable(tenant, this.clock.now());
    return tenant;
  }

  /** Makes a tenant with a new id and no authenticators. */
  create(db: Database, options: TenantChanges = {}): Promise<Tenant> {
    const words = options.displayName?.toLowerCase().match(/[a-z0-9]+/g) ?? ['tenant'];
    const id = `${words.join('-').slice(0, 20)}-${randomBytes(5).toString('hex')}`;
    return db.forTenant(id).transaction(async (inside) => {
      const sql = 'INSERT INTO soglia_tenants (id, "createdAt") VALUES ($tenantId, $now)';
      await inside.query(sql, { now: this.clock.now() });
      const tenant = await this.write(inside, options);
      await this.events.emit(inside, 'tenant.created', { tenant });
      return tenant;
    });
  }

  update(db: Database, changes: TenantChanges): Promise<Tenant> {
    return db.transaction(async (inside) => {
      await inside.lock(TOPIC);
      const tenant = await this.write(inside, changes);
      await this.events.emit(inside, 'tenant.updated', { tenant });
      return tenant;
    });
  }

  /** Removes the tenant and, through their foreign keys, its rows in every table. */
  async destroy(db: Database): Promise<void> {
    if (db.tenantId === DEFAULT_TENANT || db.tenantId === CONSOLE_TENANT) throw tenantNotFound();
    await db.transaction(async (inside) => {
      const tenant = await this.get(inside);
      await inside.query('DELETE FROM soglia_tenants WHERE id = $tenantId');
      inside.recordChange(TOPIC);
      inside.recordChange(EVERY_CACHE, '*');
      await this.events.emit(inside, 'tenant.deleted', { tenant });
    });
  }

  private async write(db: Database, { displayName, ...changes }: TenantChanges): Promise<Tenant> {
    const old = await this.get(db);
    const settings = { ...old.settings };
    for (const [name, given] of Object.entries(changes)) {
      const setting = this.settings.get(name);
      if (!setting) throw invalidField(name, 'is not a tenant option.');
      if (given === undefined) continue;
      const value = unmaskSecrets(given, settings[name]);
      settings[name] = patch(setting.replaceWhole ? undefined : settings[name], value);
      const code = setting.errorCode ?? 'auth/invalid-config';
      const parsed = parseInput(setting.schema, settings[name], { field: name, code });
      this.checks.get(name)?.(parsed as never);
    }
    await db.query(
      'UPDATE soglia_tenants SET "displayName" = $displayName, settings = $settings WHERE id = $tenantId',
      {
        displayName: displayName ?? old.displayName,
        settings: this.vault.seal(JSON.stringify(settings), PURPOSE),
      },
    );
    db.recordChange(TOPIC);
    return this.get(db);
  }

  private async load(db: Database): Promise<Tenant | undefined> {
    if (!TENANT_ID.test(db.tenantId)) return undefined;
    const [row] = await db.query<Row>('SELECT * FROM soglia_tenants WHERE id = $tenantId');
    if (!row) return undefined;
    const settings = JSON.parse(
      row.settings ? this.vault.open(row.settings, PURPOSE) : '{}',
    ) as JsonObject;
    return new Tenant(row.id, row.displayName, new Date(Number(row.createdAt)), settings);
  }
}

import { LRUCache } from 'lru-cache';
import type { ChangeFeed } from './change-feed.js';
import { hasQueuedChanges } from './change-log.js';
import type { Database } from './database.js';

/** The topic that every cache follows besides its own. */
export const EVERY_CACHE = 'everyCache';

export interface FollowedCacheOptions<Value, Id> {
  /** The topic that writers pass to `db.recordChange()`. */
  topic: string;
  maxEntries: number;
  load(db: Database, id: Id): Promise<Value | undefined>;
}

/** A cache's place for a value. Eviction empties it, so whoever keeps it need not look again. */
export interface Slot<Value> {
  value: Value | undefined;
}

/** A bounded cache of database answers that the change feed keeps true. Misses are not kept. */
export class FollowedCache<Value extends object, Id extends string | number = string> {
  private readonly slots: LRUCache<string, Slot<Value>>;
  private readonly loading = new Map<string, Promise<Value | undefined>>();

  constructor(
    private readonly feed: ChangeFeed,
    private readonly options: FollowedCacheOptions<Value, Id>,
  ) {
    this.slots = new LRUCache({
      // A size limit, since `max` would allocate every place at once.
      maxSize: options.maxEntries,
      sizeCalculation: () => 1,
      dispose: (slot) => void (slot.value = undefined),
    });
    feed.follow(options.topic, {
      changed: (key) => this.evict(key),
      reset: () => this.evict('*'),
    });
    feed.follow(EVERY_CACHE, { changed: (key) => this.evict(key) });
  }

  async get(db: Database, id: Id): Promise<Value | undefined> {
    // A transaction must see its own writes, and must not wait for a second connection.
    if (db.currentTransaction) return this.options.load(db, id);
    if (!this.feed.isTrusted) await this.feed.confirm();
    const key = `${db.tenantId}/${id}`;
    return this.slots.get(key)?.value ?? this.loading.get(key) ?? this.fill(db, id, key);
  }

  /**
   * The value if it is at hand, without a promise. It serves a transaction too, until that records
   * a change; one that will write what it reads must call `get()`.
   */
  peek(db: Database, id: Id): Value | undefined {
    return this.slotOf(db, id)?.value;
  }

  /** As `peek`. Believe a slot that you have kept only while `feed.vouchesFor(db)`. */
  slotOf(db: Database, id: Id): Slot<Value> | undefined {
    return this.feed.vouchesFor(db) ? this.slots.get(`${db.tenantId}/${id}`) : undefined;
  }

  /** `peek`, else `get`. What a transaction loads is not kept, so it is loaded again afterwards. */
  async glance(db: Database, id: Id): Promise<Value | undefined> {
    const known = this.peek(db, id);
    if (known) return known;
    const isPlainMiss = db.currentTransaction && !hasQueuedChanges(db.currentTransaction);
    if (isPlainMiss) await db.afterCommit(() => this.get(db, id));
    return this.get(db, id);
  }

  /** Reads past the cache, for a value that changes without a record in the feed. */
  reload(db: Database, id: Id): Promise<Value | undefined> {
    this.evict(`${db.tenantId}/${id}`);
    return this.get(db, id);
  }

  private async fill(db: Database, id: Id, key: string): Promise<Value | undefined> {
    const load = this.options.load(db, id);
    this.loading.set(key, load);
    try {
      const value = await load;
      // A change that arrived meanwhile has withdrawn this load: its answer may be old.
      if (value && this.loading.get(key) === load) this.slots.set(key, { value });
      return value;
    } finally {
      if (this.loading.get(key) === load) this.loading.delete(key);
    }
  }

  private evict(key: string): void {
    const isPattern = key === '*' || key.endsWith('/*');
    const keys = isPattern
      ? [...this.slots.keys(), ...this.loading.keys()].filter((each) =>
          each.startsWith(key.slice(0, -1)),
        )
      : [key];
    for (const each of keys) {
      this.slots.delete(each);
      this.loading.delete(each);
    }
  }
}

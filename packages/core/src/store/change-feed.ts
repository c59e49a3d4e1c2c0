import { HOUR_MS, MINUTE_MS } from '../clock.js';
import { unavailable } from '../errors.js';
import { hasQueuedChanges } from './change-log.js';
import type { Database } from './database.js';
import { Jobs } from './jobs.js';
import { Store, type Change } from './store.js';

const POLL_MS = 250;
const TRUST_MS = 1000;
const CONFIRM_WAIT_MS = 2000;
const SILENCE_MS = 8000;
const PAGE = 1000;
const KEEP_MS = HOUR_MS;
const MAX_ABSENCE_MS = 10 * MINUTE_MS;

export interface Follower {
  /** `key` is `<tenantId>/<id>`. A node may hear of one change twice. */
  changed(key: string): void;
  /** Changes may have been missed: forget everything. */
  reset?(): void;
}

/** Tells this node's caches what any node has written. */
export class ChangeFeed {
  static readonly needs = [Store, Jobs] as const;
  private readonly followers = new Map<string, Follower[]>();
  private cursor = 0;
  // Real time, not the injected clock: trust is about this process and its connection.
  private confirmedAt = -Infinity;
  private polling: Promise<void> | undefined;

  constructor(
    private readonly store: Store,
    jobs: Jobs,
  ) {
    store.onChange = this.deliver.bind(this);
    jobs.onEachNode('changes', POLL_MS, () => this.poll());
    jobs.sweep('changes', () =>
      store.sweep('soglia_changes', 'id', '"createdAt" < $before', {
        before: store.clock.now() - KEEP_MS,
      }),
    );
  }

  follow(topic: string, follower: Follower): void {
    this.followers.set(topic, [...(this.followers.get(topic) ?? []), follower]);
  }

  /** Whether caches may be believed without asking the database. */
  get isTrusted(): boolean {
    return performance.now() - this.confirmedAt < TRUST_MS;
  }

  /** @internal Whether caches are true for this view. Its own changes evict only at its commit. */
  vouchesFor(db: Database): boolean {
    return this.isTrusted && !hasQueuedChanges(db.currentTransaction);
  }

  /** Catches up with the feed, or refuses with 503. */
  async confirm(): Promise<void> {
    const asked = performance.now();
    const catchUp = async (): Promise<void> => {
      while (this.confirmedAt < asked - POLL_MS) await this.poll();
    };
    let timer: NodeJS.Timeout | undefined;
    const timeout = new Promise<never>((_resolve, reject) => {
      timer = setTimeout(() => reject(new Error('The change feed timed out')), CONFIRM_WAIT_MS);
    });
    try {
      await Promise.race([catchUp(), timeout]);
    } catch (error) {
      throw unavailable('The database cannot be reached. Try again in a moment.', error);
    } finally {
      clearTimeout(timer);
    }
  }

  poll(): Promise<void> {
    this.polling ??= this.read().finally(() => (this.polling = undefined));
    return this.polling;
  }

  private async read(): Promise<void> {
    const startedAt = performance.now();
    if (startedAt - this.confirmedAt > MAX_ABSENCE_MS) await this.restart();
    let rows: (Change & { id: string })[];
    do {
      rows = await this.store.queryOrHangUp(
        `SELECT id, topic, key FROM soglia_changes WHERE id > $cursor ORDER BY id LIMIT ${PAGE}`,
        { cursor: this.cursor },
        SILENCE_MS,
      );
      for (const row of rows) {
        this.deliver(row);
        this.cursor = Number(row.id);
      }
    } while (rows.length === PAGE);
    this.confirmedAt = startedAt;
  }

  private async restart(): Promise<void> {
    const [newest] = await this.store.query('SELECT MAX(id) AS id FROM soglia_changes');
    this.cursor = Number(newest?.id ?? 0);
    for (const follower of [...this.followers.values()].flat()) follower.reset?.();
  }

  private deliver({ topic, key }: Change): void {
    for (const follower of this.followers.get(topic) ?? []) follower.changed(key);
  }
}

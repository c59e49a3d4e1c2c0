import type { Transaction } from 'sequelize';
import { Clock } from '../clock.js';
import { misconfigured } from '../errors.js';
import { Logger } from '../logger.js';
import type { Collection } from './collection.js';
import { Connection } from './connection.js';
import type { PluginMigration } from './migration.js';
import { compile, runOnPostgres, runOnSqlite } from './statement.js';

export type Parameters = Record<string, unknown>;

export interface Sealer {
  seal(text: string, purpose: string): string;
  open(sealed: string, purpose: string): string;
}

export interface Change {
  topic: string;
  key: string;
}

/** The installation's database, for all tenants. Most code wants a `Database`, bound to one. */
export class Store {
  static readonly needs = [Connection, Clock, Logger] as const;
  readonly dialect: 'sqlite' | 'postgres';
  readonly collections = new Map<string, Collection>();
  readonly pluginMigrations: PluginMigration[] = [];
  readonly migrationFolders: { directory: string; namespace: string }[] = [];
  /** Set by the change feed: called for this node's own changes once they are committed. */
  onChange: (change: Change) => void = () => undefined;
  private currentSealer: Sealer | undefined;

  constructor(
    readonly sequelize: Connection,
    readonly clock: Clock,
    readonly log: Logger,
  ) {
    this.dialect = sequelize.getDialect() === 'sqlite' ? 'sqlite' : 'postgres';
  }

  get sealer(): Sealer {
    if (!this.currentSealer) throw misconfigured('The vault is not open yet.');
    return this.currentSealer;
  }

  set sealer(sealer: Sealer) {
    this.currentSealer = sealer;
  }

  /** Runs one statement with `$name` parameters and gives its rows, those of RETURNING too. */
  query<Row extends object = Record<string, unknown>>(
    sql: string,
    parameters: Parameters = {},
    transaction?: Transaction,
  ): Promise<Row[]> {
    return this.run(sql, parameters, transaction);
  }

  /** @internal As `query`, but if PostgreSQL is silent for so long, every connection is given up. */
  queryOrHangUp<Row extends object>(
    sql: string,
    parameters: Parameters,
    silenceMs: number,
  ): Promise<Row[]> {
    return this.run(sql, parameters, undefined, silenceMs);
  }

  /** Holds a named lock until the transaction ends. On SQLite a transaction is such a lock. */
  async lock(name: string, transaction: Transaction): Promise<void> {
    if (this.dialect === 'sqlite') return;
    const sql = 'SELECT pg_advisory_xact_lock(hashtextextended($name, 0))';
    await this.query(sql, { name: `soglia:${name}` }, transaction);
  }

  /** Deletes in batches, so that no writer waits long. `key` lists the primary key's columns. */
  async sweep(table: string, key: string, where: string, parameters: Parameters): Promise<void> {
    const batch = 1000;
    const sql = `DELETE FROM ${table} WHERE ${where} AND (${key}) IN
      (SELECT ${key} FROM ${table} WHERE ${where} LIMIT ${batch}) RETURNING 1`;
    let deleted: number;
    do deleted = (await this.query(sql, parameters)).length;
    while (deleted === batch);
  }

  /** A value in the form in which this database stores it. */
  toColumnValue(value: unknown): unknown {
    // PostgreSQL cannot hold a NUL; this is what Sequelize writes for one.
    if (typeof value === 'string') return value.replaceAll('\0', '\\0');
    if (!(value instanceof Date)) return value ?? null;
    const iso = value.toISOString();
    // The text that Sequelize itself stores, so that dates compare correctly.
    return this.dialect === 'sqlite' ? iso.replace('T', ' ').replace('Z', ' +00:00') : iso;
  }

  private run<Row extends object>(
    sql: string,
    parameters: Parameters,
    transaction?: Transaction,
    silenceMs?: number,
  ): Promise<Row[]> {
    const { text, names } = compile(sql);
    const values = names.map((name) => {
      if (!(name in parameters)) throw misconfigured(`The SQL parameter $${name} has no value.`);
      return this.toColumnValue(parameters[name]);
    });
    return this.dialect === 'sqlite'
      ? runOnSqlite<Row>(this.sequelize, text, values, transaction)
      : runOnPostgres<Row>(this.sequelize, text, values, transaction, silenceMs);
  }
}

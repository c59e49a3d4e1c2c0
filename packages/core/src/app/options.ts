import { pino, type Logger as Pino } from 'pino';
import type { Sequelize } from 'sequelize';
import type { AuthManagerOptions } from '../auth/auth-manager.js';
import { misconfigured } from '../errors.js';
import { isLoopbackHost } from '../http/hosts.js';
import type { Settings } from '../settings.js';
import { sqliteFileOf } from '../store/connect.js';
import type { HostHooks } from '../users/hooks.js';
import type { PluginEntry } from './plugin.js';
import { resolveSecret } from './secret.js';
import type { Services } from './services.js';

const DEFAULT_DATABASE = 'sqlite:.soglia/soglia.db';

/** An option that is absent is read from the variable named beside it. */
export interface CreateAuthOptions {
  /** A `sqlite:` or `postgres://` URL, or your Sequelize instance. `SOGLIA_DATABASE_URL`. */
  database?: string | Sequelize;
  /** Where browsers reach Soglia; it may carry a path. `SOGLIA_PUBLIC_URL`. */
  publicUrl?: string;
  /** 32 random characters or more. Generated beside a SQLite file. `SOGLIA_SECRET`. */
  secret?: string;
  /** The secret before this one, for the start that rotates. `SOGLIA_PREVIOUS_SECRET`. */
  previousSecret?: string;
  /** False lets `previousSecret` open the database, and leaves it under that one. */
  rotateSecret?: boolean;
  plugins?: PluginEntry[];
  hooks?: HostHooks;
  /** `SOGLIA_SMTP_URL`. */
  smtpUrl?: string;
  /** `SOGLIA_MAIL_FROM`. */
  mailFrom?: string;
  /** Addresses or ranges whose forwarding headers count. `SOGLIA_TRUST_PROXY`. */
  trustProxy?: string | string[];
  /** Hosts that tenants may name although private or plain HTTP. `SOGLIA_OUTBOUND_ALLOW`. */
  outboundAllow?: string | string[];
  /** False lifts the per-address limits. `SOGLIA_RATE_LIMITS`. */
  rateLimits?: boolean;
  /** By default warnings and errors go to standard error, as JSON. */
  logger?: Pino;
  /** Shows mail and SMS that have no server to leave through; standard output by default. */
  print?: (text: string) => void;
  /** False for a short-lived process: it leaves delivering and sweeping to the servers. */
  backgroundJobs?: boolean;
  authManager?: AuthManagerOptions;
  /** Rebinds the clock, the mailer or the hasher before anything uses them. */
  configure?: (container: Services) => void;
}

function variable(name: string): string | undefined {
  return process.env[`SOGLIA_${name}`] || undefined;
}

export function databaseOf(options: CreateAuthOptions): string | Sequelize {
  const database = options.database ?? variable('DATABASE_URL') ?? DEFAULT_DATABASE;
  // Said here, since the secret is looked for first and would get the blame.
  if (typeof database === 'string' && !/^(sqlite:.|postgres(ql)?:\/\/)/i.test(database)) {
    throw misconfigured(
      'SOGLIA_DATABASE_URL (the "database" option) must start with sqlite: or postgres://.',
    );
  }
  return database;
}

/** The SQLite file that `createAuth` would open, or make. */
export function databaseFileOf(options: CreateAuthOptions): string | undefined {
  return sqliteFileOf(databaseOf(options));
}

export function givenSecretsOf(
  options: CreateAuthOptions,
): Pick<CreateAuthOptions, 'secret' | 'previousSecret'> {
  return {
    secret: options.secret ?? process.env.SOGLIA_SECRET,
    previousSecret: options.previousSecret ?? variable('PREVIOUS_SECRET'),
  };
}

export function loggerOf(options: CreateAuthOptions): Pino {
  return options.logger ?? pino({ name: 'soglia', level: 'warn' }, process.stderr);
}

export function resolveSettings(options: CreateAuthOptions): Settings {
  const url = parsePublicUrl(options.publicUrl ?? variable('PUBLIC_URL'));
  const basePath = url.pathname.replace(/\/+$/, '');
  const { secret, previousSecret } = givenSecretsOf(options);
  return {
    publicUrl: url.origin + basePath,
    basePath,
    isLoopback: isLoopbackHost(url.hostname),
    smtpUrl: parseSmtpUrl(options.smtpUrl ?? variable('SMTP_URL')),
    mailFrom: options.mailFrom ?? variable('MAIL_FROM'),
    trustProxy: toList(options.trustProxy ?? variable('TRUST_PROXY')),
    outboundAllow: toList(options.outboundAllow ?? variable('OUTBOUND_ALLOW')),
    rateLimits: options.rateLimits ?? parseSwitch(variable('RATE_LIMITS') ?? 'on'),
    print: options.print ?? ((text) => void process.stdout.write(`\n${text}\n\n`)),
    previousSecret,
    secret: resolveSecret(secret, databaseOf(options)),
  };
}

function parsePublicUrl(text: string | undefined): URL {
  const url = URL.parse(text ?? '');
  if (!url || !/^https?:$/.test(url.protocol) || url.search || url.hash || url.username) {
    throw misconfigured(
      'Set SOGLIA_PUBLIC_URL (the "publicUrl" option) to the address that browsers use, such as https://example.com.',
    );
  }
  return url;
}

function parseSmtpUrl(text: string | undefined): string | undefined {
  if (text === undefined || /^smtps?:$/.test(URL.parse(text)?.protocol ?? '')) return text;
  throw misconfigured('SOGLIA_SMTP_URL must look like smtps://user:password@mail.example.com.');
}

function parseSwitch(text: string): boolean {
  if (!/^(on|off)$/i.test(text)) throw misconfigured('SOGLIA_RATE_LIMITS must be "on" or "off".');
  return text.toLowerCase() === 'on';
}

function toList(value: string | string[] = []): string[] {
  const entries = typeof value === 'string' ? value.split(',') : value;
  return entries.map((entry) => entry.trim()).filter(Boolean);
}

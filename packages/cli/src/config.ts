import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  createAuth,
  databaseFileOf,
  isJsonObject,
  messageOf,
  type Application,
  type CreateAuthOptions,
} from '@soglia/core';
import { Option } from 'commander';
import { shippedPlugins } from './shipped-plugins.js';

export const DEFAULT_HOST = '127.0.0.1';
export const DEFAULT_PORT = '13000';

const ELSEWHERE = "To reach a server's own, run this in its folder or set SOGLIA_DATABASE_URL.";

export function configOption(): Option {
  return new Option('--config <file>', 'a module whose default export is createAuth options');
}

/** The options of the config module, with the shipped plugins ahead of its own. */
export async function loadConfig(file: string | undefined): Promise<CreateAuthOptions> {
  const config = file === undefined ? {} : await importConfig(file);
  return { ...config, plugins: [...shippedPlugins, ...(config.plugins ?? [])] };
}

/** The public URL, which is the listening address unless somebody set another. */
export function publicUrlOf(
  config: CreateAuthOptions,
  host: string,
  port: number | string,
): string {
  const reachable = ['0.0.0.0', '::'].includes(host) ? DEFAULT_HOST : host;
  const listening = `http://${reachable.includes(':') ? `[${reachable}]` : reachable}:${port}`;
  return config.publicUrl ?? (process.env.SOGLIA_PUBLIC_URL || listening);
}

/** Opens the installation for one command. A server may be running on it meanwhile. */
export async function withApplication<T>(
  file: string | undefined,
  work: (app: Application) => Promise<T>,
): Promise<T> {
  const config = await loadConfig(file);
  const missing = missingFileOf(config);
  const result = await open(config, work);
  if (missing)
    process.stderr.write(`soglia: This made the new database ${missing}. ${ELSEWHERE}\n`);
  return result;
}

/** For a command that reads: in the wrong folder, it must not succeed on a new, empty database. */
export async function withExistingApplication<T>(
  file: string | undefined,
  work: (app: Application) => Promise<T>,
  overrides: CreateAuthOptions = {},
): Promise<T> {
  const config = { ...(await loadConfig(file)), ...overrides };
  const missing = missingFileOf(config);
  if (missing) throw new Error(`There is no database at ${missing}. ${ELSEWHERE}`);
  return open(config, work);
}

function missingFileOf(config: CreateAuthOptions): string | undefined {
  const file = databaseFileOf(config);
  return file && !existsSync(file) ? resolve(file) : undefined;
}

async function open<T>(
  config: CreateAuthOptions,
  work: (app: Application) => Promise<T>,
): Promise<T> {
  const { SOGLIA_HOST, SOGLIA_PORT } = process.env;
  const publicUrl = publicUrlOf(config, SOGLIA_HOST || DEFAULT_HOST, SOGLIA_PORT || DEFAULT_PORT);
  const app = await createAuth({ ...config, publicUrl, backgroundJobs: false, rateLimits: true });
  app.db.origin.actor = 'command line';
  return work(app).finally(() => app.close());
}

async function importConfig(file: string): Promise<CreateAuthOptions> {
  let exported: unknown;
  try {
    ({ default: exported } = (await import(pathToFileURL(resolve(file)).href)) as {
      default: unknown;
    });
  } catch (error) {
    throw new Error(`Cannot load --config ${file}: ${messageOf(error)}`, { cause: error });
  }
  if (!isJsonObject(exported) || !Array.isArray(exported.plugins ?? [])) {
    throw new Error(`${file} must have a default export such as { plugins: [MyPlugin] }.`);
  }
  return exported;
}

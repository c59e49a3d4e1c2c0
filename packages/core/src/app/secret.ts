import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Sequelize } from 'sequelize';
import { messageOf, misconfigured } from '../errors.js';
import { randomText } from '../keys/random.js';
import { sqliteFileOf } from '../store/connect.js';

const MIN_LENGTH = 32;
const ADVICE = 'Make one with: openssl rand -base64 32';
const SAMPLE = /change[-_ ]?(me|this|it)|replace[-_ ]?(me|this|with)|your[-_ ].*secret/i;

/** The given secret if it is sound; else the one beside the SQLite file, made at first use. */
export function resolveSecret(given: string | undefined, database: string | Sequelize): string {
  const file = sqliteFileOf(database);
  if (given !== undefined) return checked(given);
  if (!file)
    throw misconfigured(
      `Set SOGLIA_SECRET (the "secret" option), the same on all nodes. A copied or restored database needs the one that it had. Is it new? ${ADVICE}`,
    );
  return checked(readOrCreate(`${file}.secret`));
}

function checked(secret: string): string {
  if (secret.length < MIN_LENGTH) {
    throw misconfigured(`SOGLIA_SECRET must have at least ${MIN_LENGTH} characters. ${ADVICE}`);
  }
  if (SAMPLE.test(secret))
    throw misconfigured(`SOGLIA_SECRET is a sample, not a secret. ${ADVICE}`);
  return secret;
}

function readOrCreate(path: string): string {
  // Written aside and then linked, so that a second process never reads half of it.
  const draft = `${path}.${randomText(6)}`;
  try {
    if (!existsSync(path)) {
      const folder = dirname(path);
      const isNew = mkdirSync(folder, { recursive: true, mode: 0o700 }) !== undefined;
      // Else a project's next `git add .` would publish the secret and the users.
      if (isNew && basename(folder) === '.soglia') writeFileSync(join(folder, '.gitignore'), '*\n');
      writeFileSync(draft, `${randomText(32)}\n`, { mode: 0o600, flush: true });
      try {
        linkSync(draft, path);
      } catch (error) {
        if (!existsSync(path)) throw error;
      } finally {
        rmSync(draft);
      }
    }
    return readFileSync(path, 'utf8').trim();
  } catch (error) {
    throw misconfigured(
      `Cannot keep the secret beside the database (${messageOf(error)}). Check SOGLIA_DATABASE_URL, or set SOGLIA_SECRET.`,
    );
  }
}

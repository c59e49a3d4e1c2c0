import { existsSync } from 'node:fs';
import { misconfigured } from '../errors.js';
import { connect } from '../store/connect.js';
import { databaseFileOf, databaseOf, givenSecretsOf, type CreateAuthOptions } from './options.js';

/** A database in use must not get a new secret file, which would pass for its real one. */
export async function refuseLostSecret(options: CreateAuthOptions): Promise<void> {
  const file = databaseFileOf(options);
  const { secret, previousSecret } = givenSecretsOf(options);
  if (secret !== undefined || previousSecret || !file || !existsSync(file)) return;
  const isMissing = (): boolean => !existsSync(`${file}.secret`);
  // Asked again afterwards, since another process may just have made both.
  if (isMissing() && (await hasDataKey(options)) && isMissing()) {
    throw misconfigured(
      `${file} opens only with its secret. Set SOGLIA_SECRET to it, or copy the original database's .secret file to ${file}.secret.`,
    );
  }
}

async function hasDataKey(options: CreateAuthOptions): Promise<boolean> {
  const connection = await connect(databaseOf(options));
  try {
    if (!(await connection.getQueryInterface().tableExists('soglia_vault'))) return false;
    const [rows] = (await connection.query('SELECT 1 FROM soglia_vault')) as [unknown[]];
    return rows.length > 0;
  } finally {
    await connection.close();
  }
}

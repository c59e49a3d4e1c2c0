import { createHmac } from 'node:crypto';
import { misconfigured } from '../errors.js';
import type { Settings } from '../settings.js';
import type { Sealer, Store } from '../store/store.js';
import { decrypt, deriveKey, encrypt } from './cipher.js';
import { randomText } from './random.js';

const WRAPPING = 'data key';

/**
 * Encrypts and authenticates with the installation's data key. Only that key is encrypted under
 * `SOGLIA_SECRET`, so a new secret means rewriting one row.
 */
export class Vault implements Sealer {
  private readonly sealingKey: Buffer;
  private readonly macKey: Buffer;

  constructor(dataKey: string) {
    this.sealingKey = deriveKey(dataKey, 'seal');
    this.macKey = deriveKey(dataKey, 'mac');
  }

  /** @internal If only the previous secret fits, the data key moves under the present one. */
  static async open(
    store: Store,
    { secret, previousSecret }: Pick<Settings, 'secret' | 'previousSecret'>,
    { rotates = true } = {},
  ): Promise<Vault> {
    const wrap = (dataKey: string): string =>
      encrypt(deriveKey(secret, WRAPPING), dataKey, WRAPPING);
    const insert =
      'INSERT INTO soglia_vault (id, "wrappedKey") VALUES (1, $key) ON CONFLICT DO NOTHING';
    await store.query(insert, { key: wrap(randomText(32)) });
    const [row] = await store.query<{ wrappedKey: string }>(
      'SELECT "wrappedKey" FROM soglia_vault',
    );
    const current = unwrap(row?.wrappedKey, secret);
    const dataKey = current ?? unwrap(row?.wrappedKey, previousSecret);
    if (!dataKey) {
      throw misconfigured(
        'SOGLIA_SECRET is not the secret of this database. Set the original, or give that as SOGLIA_PREVIOUS_SECRET to rotate. A secret that was generated is in the .secret file beside the original SQLite file.',
      );
    }
    if (!current && rotates)
      await store.query('UPDATE soglia_vault SET "wrappedKey" = $key', { key: wrap(dataKey) });
    return new Vault(dataKey);
  }

  seal(text: string, purpose: string): string {
    return encrypt(this.sealingKey, text, purpose);
  }

  open(sealed: string, purpose: string): string {
    return decrypt(this.sealingKey, sealed, purpose);
  }

  /** A keyed hash: a copy of the database is not enough to test guesses against it. */
  mac(text: string, purpose: string): string {
    return createHmac('sha256', this.macKey).update(`${purpose}\0${text}`).digest('base64url');
  }
}

function unwrap(wrappedKey = '', secret = ''): string | undefined {
  try {
    return decrypt(deriveKey(secret, WRAPPING), wrappedKey, WRAPPING);
  } catch {
    return undefined;
  }
}

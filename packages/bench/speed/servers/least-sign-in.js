// The least that can be called a sign-in: read the hash, compare, store a session, sign a token.
import { generateKeyPairSync, randomUUID, sign } from 'node:crypto';
import { json } from 'node:stream/consumers';
import { hash, verify } from '@node-rs/argon2';
import Koa from 'koa';
import pg from 'pg';
import { serveForParent } from './child.js';
import { ARGON2_COST } from './costs.js';

const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL });
const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });

// One hash at a time, since two on one core would only fight for its cache.
let hashing = Promise.resolve();

const host = new Koa().use(async (ctx) => {
  const { account, password } = await json(ctx.req);
  const { rows } = await pool.query('SELECT hash FROM least_users WHERE email = $1', [account]);
  ctx.assert(await (hashing = hashing.then(() => verify(rows[0].hash, password))), 401);
  await pool.query('INSERT INTO least_sessions VALUES ($1)', [randomUUID()]);
  const token = sign('sha256', Buffer.alloc(500), privateKey).toString('base64url');
  ctx.body = { data: { user: { email: account }, token } };
});

await serveForParent(host.callback(), {
  async seed({ count, password }) {
    await pool.query('CREATE TABLE least_users (email text PRIMARY KEY, hash text)');
    await pool.query('CREATE TABLE least_sessions (id text PRIMARY KEY)');
    await pool.query(
      `INSERT INTO least_users SELECT 'user' || n || '@example.com', $1
       FROM generate_series(0, $2::int - 1) n`,
      [await hash(password, ARGON2_COST), count],
    );
  },
});

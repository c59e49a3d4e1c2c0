import { createAuth } from '@soglia/core';
import { PasswordPlugin } from '@soglia/plugin-password';
import Koa from 'koa';
import { pino } from 'pino';
import { serveForParent } from './child.js';

const auth = await createAuth({
  database: process.env.DATABASE_URL,
  publicUrl: 'http://127.0.0.1',
  secret: 'a secret for the benchmark, and for nothing else',
  plugins: [PasswordPlugin],
  // All of the load comes from one address.
  rateLimits: false,
  logger: pino({ level: 'error' }, process.stderr),
});

let user = {};
const guard = auth.requireUser();
const host = new Koa().use(auth.middleware()).use((ctx) => {
  if (ctx.url === '/me') return guard(ctx, () => void (ctx.body = ctx.state.currentUser));
  ctx.body = user;
});

await serveForParent(host.callback(), {
  setUser: (given) => void (user = given),
  async seed({ count, password }) {
    const users = auth.db.getRepository('users');
    const { password: hash } = await users.create({ values: { username: 'first', password } });
    for (let index = 0; index < count; index += 1) {
      await users
        .build({ email: `user${index}@example.com`, nickname: `User ${index}` })
        .setPasswordHash(hash)
        .save();
    }
  },
  addTenants: (count) =>
    auth.db.store.query(
      `INSERT INTO soglia_tenants (id, "createdAt") SELECT 't-' || n, 0 FROM generate_series(1, $count::int) n`,
      { count },
    ),
  forget: () =>
    auth.db.transaction(async (db) =>
      ['users', 'sessions'].forEach((topic) => db.recordChange(topic, '*')),
    ),
});

// Real processes on one real PostgreSQL. Every loop is bounded, and all traffic is on loopback.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';
import { getAuth } from '@soglia/admin';
import { call, createTestDatabase, Mailbox } from '@soglia/testing';
import pg from 'pg';
import { startPostgres } from '../postgres/server.js';
import { run, serve, SOGLIA } from './processes.js';

const password = 'a long passphrase of mine';

let postgres;
let env;
beforeAll(async () => (postgres = await startPostgres()));
afterAll(() => postgres.stop());
beforeEach(async () => {
  env = {
    SOGLIA_DATABASE_URL: (await createTestDatabase(postgres.url)).url,
    SOGLIA_SECRET: 'one secret that all of the nodes share',
    SOGLIA_PUBLIC_URL: 'http://localhost',
  };
});

const startNodes = (count) => Promise.all(Array.from({ length: count }, () => serve([], { env })));
const standing = async ({ url }, token) => (await call(url, 'auth:check', { token })).code ?? 'ok';
const signIn = ({ url }, account, given = password) =>
  call(url, 'auth:signIn', { body: { account, password: given } });

async function join(node, username) {
  await call(node.url, 'auth:signUp', { body: { username, password } });
  return (await signIn(node, username)).data;
}

async function onDatabase(work) {
  const client = new pg.Client({ connectionString: env.SOGLIA_DATABASE_URL });
  await client.connect();
  return work(client).finally(() => client.end());
}

async function until(probe, wanted) {
  for (let tries = 0; tries < 300 && (await probe()) !== wanted; tries += 1) await pause(100);
  expect(await probe()).toBe(wanted);
}

// The promise is "within a second". Waiting longer can only make a right answer likelier.
const aSecond = () => pause(1050);

it('nodes that start together agree, share one-time things and limits, and hear of changes', async () => {
  const nodes = await startNodes(3);
  const jwks = await Promise.all(
    nodes.map(async ({ url }) => (await fetch(`${url}/auth/default/.well-known/jwks.json`)).json()),
  );
  expect([jwks[0].keys.length, jwks[1], jwks[2]]).toEqual([1, jwks[0], jwks[0]]);

  const { token, refreshToken } = await join(nodes[0], 'ada');
  const refreshed = await Promise.all(
    nodes.map(({ url }) => call(url, 'auth:refresh', { body: { refreshToken } })),
  );
  expect(new Set(refreshed.map(({ data }) => data.refreshToken)).size).toBe(1);

  const guesses = await Promise.all(
    Array.from({ length: 15 }, (_, index) => signIn(nodes[index % 3], 'nobody')),
  );
  expect(guesses.filter(({ status }) => status === 401)).toHaveLength(10);

  const key = (
    await run([SOGLIA, 'admin-key', 'create', '--name', 'x'], { env }).ended
  ).stdout.trim();
  const grace = await join(nodes[2], 'grace');
  // Twice, since a node remembers its verdict from the second check on.
  for (const node of [...nodes, ...nodes]) {
    expect([await standing(node, token), await standing(node, grace.token)]).toEqual(['ok', 'ok']);
  }
  await getAuth({ url: nodes[1].url, key }).updateUser(grace.user.uid, { disabled: true });
  await call(nodes[1].url, 'auth:signOut', { token });
  await call(nodes[1].url, 'authenticators:update', {
    token: key,
    query: { filterByTk: 'basic' },
    body: { options: {} },
  });
  await aSecond();
  for (const node of nodes) {
    expect(await standing(node, token)).toBe('BLOCKED_TOKEN');
    expect(await standing(node, grace.token)).toBe('auth/user-disabled');
    expect(
      (await call(node.url, 'auth:signUp', { body: { username: 'late', password } })).status,
    ).toBe(403);
  }

  const listUsers = async ({ url }) => (await call(url, 'users:list', { token: key })).status;
  expect(await Promise.all(nodes.map(listUsers))).toEqual([200, 200, 200]);
  await run([SOGLIA, 'admin-key', 'revoke', 'x'], { env }).ended;
  await aSecond();
  expect(await Promise.all(nodes.map(listUsers))).toEqual([401, 401, 401]);
}, 240_000);

it('a change is not missed when its transaction ends after a later one began', async () => {
  const [writer, reader] = await startNodes(2);
  const [slow, quick] = [await join(writer, 'slow'), await join(writer, 'quick')];
  expect([await standing(reader, slow.token), await standing(reader, quick.token)]).toEqual([
    'ok',
    'ok',
  ]);
  // The first commit stalls after its change has been given an id.
  await onDatabase((client) =>
    client.query(`
      CREATE SEQUENCE stalls;
      CREATE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql AS
        'BEGIN IF nextval(''stalls'') = 1 THEN PERFORM pg_sleep(2); END IF; RETURN NULL; END';
      CREATE TRIGGER stall AFTER INSERT ON soglia_changes EXECUTE FUNCTION stall()`),
  );
  const first = call(writer.url, 'auth:signOut', { token: slow.token });
  await until(
    () =>
      onDatabase(
        async (client) => (await client.query('SELECT is_called FROM stalls')).rows[0].is_called,
      ),
    true,
  );
  await Promise.all([first, call(writer.url, 'auth:signOut', { token: quick.token })]);
  await aSecond();
  expect([await standing(reader, slow.token), await standing(reader, quick.token)]).toEqual([
    'BLOCKED_TOKEN',
    'BLOCKED_TOKEN',
  ]);
}, 240_000);

it('a node answers 503 while the database is away, and recovers by itself', async () => {
  const [node] = await startNodes(1);
  const { token } = await join(node, 'ada');
  const statusOf = async (path) => (await fetch(`${node.url}/${path}`)).status;
  expect([await standing(node, token), await standing(node, token)]).toEqual(['ok', 'ok']);
  await postgres.pause();
  try {
    await aSecond();
    expect(await standing(node, token)).toBe('auth/unavailable');
    expect([
      (await signIn(node, 'ada')).status,
      await statusOf('readyz'),
      await statusOf('healthz'),
    ]).toEqual([503, 503, 200]);
  } finally {
    await postgres.resume();
  }
  await until(() => standing(node, token), 'ok');
  expect([(await signIn(node, 'ada')).status, await statusOf('readyz')]).toEqual([200, 200]);
}, 240_000);

it('a node gives up connections that have gone silent, as after a failover', async () => {
  const sockets = [];
  const target = new URL(env.SOGLIA_DATABASE_URL);
  const relay = createServer((near) => {
    const far = connect(Number(target.port), '127.0.0.1');
    for (const socket of [near, far]) sockets.push(socket.on('error', () => undefined));
    near.pipe(far).pipe(near);
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  try {
    env.SOGLIA_DATABASE_URL = Object.assign(new URL(target), { port: relay.address().port }).href;
    const [node] = await startNodes(1);
    const { token } = await join(node, 'ada');
    const list = () => call(node.url, 'sessions:list', { token });
    await Promise.all(Array.from({ length: 30 }, list));
    for (const socket of sockets) socket.unpipe().pause();
    await aSecond();
    expect(await standing(node, token)).toBe('auth/unavailable');
    await until(() => standing(node, token), 'ok');
    const replies = await Promise.all(Array.from({ length: 30 }, list));
    expect(new Set(replies.map(({ status }) => status))).toEqual(new Set([200]));
  } finally {
    relay.close();
    for (const socket of sockets) socket.destroy();
  }
}, 60_000);

it('a node outlives connections that are cut at any moment', async () => {
  const [node] = await startNodes(1);
  const { token } = await join(node, 'ada');
  const cut = `SELECT pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE datname = current_database() AND pid <> pg_backend_pid()`;
  const statuses = new Set();
  await onDatabase(async (client) => {
    for (let round = 0; round < 100; round += 1) {
      const calls = [1, 2, 3].map(() => call(node.url, 'sessions:list', { token }));
      await pause(round % 20);
      await client.query(cut);
      for (const { status } of await Promise.all(calls)) statuses.add(status);
    }
  });
  expect([...statuses].filter((status) => status !== 200)).toEqual([503]);
  await until(async () => (await signIn(node, 'ada')).status, 200);
}, 240_000);

it('kill -9 under writes loses nothing that was confirmed', async () => {
  const [victim] = await startNodes(1);
  const confirmed = [];
  const signUp = async (username) => {
    const { status } = await call(victim.url, 'auth:signUp', { body: { username, password } });
    if (status === 200 && confirmed.push(username) === 10) victim.child.kill('SIGKILL');
  };
  await Promise.allSettled(Array.from({ length: 40 }, (_, index) => signUp(`user${index}`)));
  expect((await victim.ended).status).toBeNull();
  const [next] = await startNodes(1);
  for (const username of confirmed) expect((await signIn(next, username)).status).toBe(200);
}, 240_000);

it('mail that a killed node was sending leaves from another, and its link works once', async () => {
  const silent = createServer((socket) => socket.on('error', () => undefined));
  await once(silent.listen(0, '127.0.0.1'), 'listening');
  const mailbox = await new Mailbox().start();
  try {
    const SOGLIA_SMTP_URL = `smtp://127.0.0.1:${silent.address().port}`;
    const victim = await serve([], { env: { ...env, SOGLIA_SMTP_URL } });
    const email = 'ada@example.com';
    await call(victim.url, 'auth:signUp', { body: { email, password } });
    const sending = once(silent, 'connection');
    await call(victim.url, 'auth:lostPassword', { body: { email } });
    await sending;
    victim.child.kill('SIGKILL');
    await victim.ended;
    // As the two minutes would, for which a node claims a message.
    await onDatabase((client) =>
      client.query('UPDATE soglia_outbox SET "dueAt" = "dueAt" - 120000'),
    );

    env.SOGLIA_SMTP_URL = mailbox.url;
    const nodes = await startNodes(2);
    const resetCodes = [];
    await until(async () => {
      const links = (await mailbox.takeAll(email)).flatMap((mail) => mail.links);
      const queries = links.map((link) => Object.fromEntries(new URL(link).searchParams));
      resetCodes.push(...queries.filter(({ mode }) => mode === 'resetPassword'));
      return resetCodes.length;
    }, 1);
    const body = { resetToken: resetCodes[0].oobCode, password: 'another long passphrase' };
    const resets = await Promise.all(
      nodes.map(({ url }) => call(url, 'auth:resetPassword', { body })),
    );
    expect(resets.map(({ status }) => status).sort()).toEqual([204, 401]);
    expect((await signIn(nodes[0], email, body.password)).status).toBe(200);
  } finally {
    silent.close();
    await mailbox.stop();
  }
}, 240_000);

import { once } from 'node:events';
import { statSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { connect } from 'node:net';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { call } from '@soglia/testing';
import { emptyFolder, run, serve, SOGLIA } from './processes.js';

const ada = { username: 'ada', password: 'a long passphrase of mine' };

it('serves on a SQLite file with no settings, stops cleanly, and remembers', async () => {
  const env = { SOGLIA_PUBLIC_URL: 'http://localhost' };
  const first = await serve([], { env });
  await first.printed(/auth:signUp/);
  for (const path of ['healthz', 'readyz'])
    expect((await fetch(`${first.url}/${path}`)).status).toBe(200);
  expect((await call(first.url, 'nothing:here')).code).toBe('auth/not-found');
  await call(first.url, 'auth:signUp', { body: ada });
  const { token } = (await call(first.url, 'auth:signIn', { body: ada })).data;
  for (const file of ['soglia.db', 'soglia.db.secret']) {
    expect(statSync(join(first.cwd, '.soglia', file)).mode & 0o777).toBe(0o600);
  }
  first.child.kill('SIGTERM');
  const { status, stdout, stderr } = await first.ended;
  expect([status, stderr]).toEqual([0, '']);
  expect(JSON.parse(stdout.trim().split('\n').at(-1)).msg).toBe('Stopping on SIGTERM');

  const second = await serve([], { cwd: first.cwd, env });
  expect((await call(second.url, 'auth:check', { token })).data.username).toBe('ada');
});

it('finishes a request that is under way when it is told to stop', async () => {
  const server = await serve();
  const headers = { 'Content-Type': 'application/json', Expect: '100-continue' };
  const slow = request(`${server.url}/api/auth:signUp`, { method: 'POST', headers });
  await once(slow, 'continue');
  server.child.kill('SIGTERM');
  await server.printed(/Stopping/);
  const [response] = await once(slow.end(JSON.stringify(ada)), 'response');
  response.resume();
  expect([response.statusCode, (await server.ended).status]).toEqual([200, 0]);
});

it('finishes the work of a caller who has hung up, before it closes the database', async () => {
  const cwd = emptyFolder();
  const hook = `async beforeUserCreated() {
    console.log('Held');
    await new Promise((resolve) => process.stdin.once('data', resolve));
    process.stdin.destroy();
  }`;
  writeFileSync(join(cwd, 'held.mjs'), `export default { hooks: { ${hook} } };`);
  const server = await serve(['--config', 'held.mjs'], { cwd });
  const headers = { 'Content-Type': 'application/json' };
  const leaving = request(`${server.url}/api/auth:signUp`, { method: 'POST', headers });
  leaving.on('error', () => undefined).end(JSON.stringify(ada));
  await server.printed(/Held/);
  leaving.destroy();
  server.child.kill('SIGTERM');
  await server.printed(/Stopping/);
  await setTimeout(300);
  server.child.stdin.write('\n');
  const { status, stdout } = await server.ended;
  expect([status, stdout.includes('failed')]).toEqual([0, false]);
  const again = await serve([], { cwd });
  expect((await call(again.url, 'auth:signIn', { body: ada })).status).toBe(200);
});

it('makes, lists and revokes admin keys beside a running server', async () => {
  const { url, cwd } = await serve();
  const soglia = (...words) => run([SOGLIA, 'admin-key', ...words], { cwd }).ended;
  const { stdout } = await soglia('create', '--name', 'deploy');
  expect(stdout).toMatch(/^sk_[\w-]{43}\n$/);
  const token = stdout.trim();
  expect((await call(url, 'audit:list', { token })).data).toMatchObject([
    { action: 'adminKeys:create' },
  ]);
  const listed = (await soglia('list')).stdout;
  expect([listed.includes('deploy'), listed.includes(token)]).toEqual([true, false]);
  expect(await soglia('create', '--name', 'x', '--tenant', 'nobody')).toMatchObject({
    status: 1,
    stdout: '',
  });
  await soglia('revoke', 'deploy');
  await soglia('list');
  expect((await call(url, 'audit:list', { token })).status).toBe(401);
});

it("adds a config module's plugins to the shipped ones", async () => {
  const flags = ['--config', resolve('examples/badge-plugin/soglia.config.js')];
  const { url, cwd } = await serve(flags);
  const token = (
    await run([SOGLIA, 'admin-key', 'create', '--name', 'x'], { cwd }).ended
  ).stdout.trim();
  const { data: body } = await call(url, 'badges:issue', { token, body: { holder: 'ada' } });
  expect(
    (await call(url, 'auth:signIn', { authenticator: 'badge', body })).data.user.nickname,
  ).toBe('ada');
  expect((await call(url, 'authenticators:publicList')).data.map(({ name }) => name)).toEqual([
    'basic',
    'badge',
  ]);
});

it('stops the start with one line that says what to do', async () => {
  const { url } = await serve();
  const { port } = new URL(url);
  const secret = 'a secret that is long enough to be taken';
  for (const [flags, env, words] of [
    [['--port', port], {}, `Port ${port} is in use. Choose another`],
    [['--port', 'eighty'], {}, 'is no port'],
    [['--config', 'missing.js'], {}, 'Cannot load --config'],
    [[], { SOGLIA_SECRET: 'short' }, 'at least 32 characters'],
    [[], { SOGLIA_DATABASE_URL: `postgres://u:hush@127.0.0.1:${port}/x` }, 'Set SOGLIA_SECRET'],
    [
      [],
      { SOGLIA_DATABASE_URL: `postgres://u:hush@127.0.0.1:${port}/x`, SOGLIA_SECRET: secret },
      'Check SOGLIA_DATABASE_URL',
    ],
  ]) {
    const { status, stderr } = await run([SOGLIA, 'serve', ...flags], {
      env: { SOGLIA_PORT: '0', ...env },
    }).ended;
    expect(stderr).toContain(words);
    expect([status, stderr.trim().split('\n').length, stderr.includes('hush')]).toEqual([
      1,
      1,
      false,
    ]);
  }
});

it('answers a header that cannot be parsed with a code', async () => {
  const socket = connect(Number(new URL((await serve()).url).port), '127.0.0.1');
  socket.write('GET /api/auth:check HTTP/1.1\r\nHost: x\r\nX-Tenant: a\0b\r\n\r\n');
  expect(await text(socket)).toMatch(/^HTTP\/1.1 400.*auth\/argument-error/s);
});

it('explains itself with --help', async () => {
  expect((await run([SOGLIA, '--help']).ended).stdout).toMatch(/serve.*admin-key/s);
  expect((await run([SOGLIA, 'serve', '--help']).ended).stdout).toContain('--config');
});

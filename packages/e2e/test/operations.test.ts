import { copyFileSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { call, createTestDatabase, Mailbox } from '@soglia/testing';
import forge from 'node-forge';
import { startPostgres } from '../postgres/server.js';
import { freePort } from './free-port.js';
import { emptyFolder, run, serve, SOGLIA } from './processes.js';

const ada = { username: 'ada', password: 'a long passphrase of mine' };
const env = { SOGLIA_PUBLIC_URL: 'http://localhost' };
const soglia = (words, options) => run([SOGLIA, ...words], options).ended;

async function inUse(flags = [], options = { env }) {
  const server = await serve(flags, options);
  await call(server.url, 'auth:signUp', { body: ada });
  const { data } = await call(server.url, 'auth:signIn', { body: ada });
  const key = (
    await soglia(['admin-key', 'create', '--name', 'x'], { cwd: server.cwd })
  ).stdout.trim();
  const secret = readFileSync(join(server.cwd, '.soglia/soglia.db.secret'), 'utf8').trim();
  return { ...server, ...data, key, secret };
}

it('backs up a live file, and the copy opens under a rotated secret', async () => {
  const { cwd, token, secret } = await inUse();
  expect((await soglia(['backup', 'copy.db'], { cwd })).status).toBe(0);
  expect((await soglia(['backup', 'copy.db'], { cwd })).stderr).toContain('exists');
  expect(statSync(join(cwd, 'copy.db')).mode & 0o777).toBe(0o600);

  const copy = {
    ...env,
    SOGLIA_DATABASE_URL: 'sqlite:copy.db',
    SOGLIA_SECRET: 'a new secret, as long as it has to be',
  };
  const tryOut = (more) => soglia(['doctor'], { cwd, env: { ...copy, ...more } });
  expect((await tryOut({ SOGLIA_PREVIOUS_SECRET: secret })).stdout).toMatch(/^ok +secret/m);
  expect((await tryOut({ SOGLIA_SECRET: secret })).stdout).toMatch(/^ok +secret/m);

  const rotated = await serve([], { cwd, env: { ...copy, SOGLIA_PREVIOUS_SECRET: secret } });
  expect((await call(rotated.url, 'auth:check', { token })).data.username).toBe('ada');
  expect((await soglia(['admin-key', 'list'], { cwd, env: copy })).status).toBe(0);
  const old = await soglia(['admin-key', 'list'], { cwd, env: { ...copy, SOGLIA_SECRET: secret } });
  expect(old.stderr).toContain('SOGLIA_SECRET is not the secret');
});

it('makes up no secret for a backup that came without its own', async () => {
  const { cwd } = await inUse();
  await soglia(['backup', 'copy.db'], { cwd });
  const open = () =>
    soglia(['admin-key', 'list'], { cwd, env: { SOGLIA_DATABASE_URL: 'sqlite:copy.db' } });
  expect((await open()).stderr).toContain('opens only with its secret');
  expect(existsSync(join(cwd, 'copy.db.secret'))).toBe(false);
  copyFileSync(join(cwd, '.soglia/soglia.db.secret'), join(cwd, 'copy.db.secret'));
  expect((await open()).status).toBe(0);
});

it('makes a secret for a file that exists and has never been ours', async () => {
  const cwd = emptyFolder();
  writeFileSync(join(cwd, 'host.db'), '');
  await serve([], { cwd, env: { SOGLIA_DATABASE_URL: 'sqlite:host.db' } });
  expect(existsSync(join(cwd, 'host.db.secret'))).toBe(true);
});

it("moves to PostgreSQL with sessions, keys and a plugin's table", async () => {
  const flags = ['--config', resolve('examples/badge-plugin/soglia.config.js')];
  const old = await inUse(flags);
  const { data: badge } = await call(old.url, 'badges:issue', {
    token: old.key,
    body: { holder: '$1 holder' },
  });
  old.child.kill();
  await old.ended;
  const postgres = await startPostgres();
  try {
    const { url: target } = await createTestDatabase(postgres.url);
    const copy = (more) => soglia(['db', 'copy', target, ...more], { cwd: old.cwd });
    const astray = await soglia(['db', 'copy', `${target}_typo`], { cwd: old.cwd });
    expect(astray.stderr).toContain("Check the target's URL");
    expect((await copy([])).stderr).toContain('soglia_badges');
    expect((await copy(flags)).stdout).toMatch(/Copied \d+ rows/);
    expect((await copy(flags)).stderr).toContain('Give an empty database');

    const moved = await serve(flags, {
      env: { ...env, SOGLIA_DATABASE_URL: target, SOGLIA_SECRET: old.secret },
    });
    expect((await call(moved.url, 'auth:check', { token: old.token })).data).toEqual(old.user);
    expect(
      (await call(moved.url, 'auth:refresh', { body: { refreshToken: old.refreshToken } })).status,
    ).toBe(200);
    expect((await call(moved.url, 'auth:signIn', { body: ada })).status).toBe(200);
    const byBadge = await call(moved.url, 'auth:signIn', { authenticator: 'badge', body: badge });
    expect(byBadge.data.user).toMatchObject({ id: old.user.id + 1, nickname: '$1 holder' });
    expect((await call(moved.url, 'audit:list', { token: old.key })).status).toBe(200);
    moved.child.kill();
    await moved.ended;
  } finally {
    await postgres.stop();
  }
}, 240_000);

it('shows metrics to an admin key, with no label that a caller made up', async () => {
  const { url, key, token } = await inUse();
  await call(url, 'auth:madeUpByACaller');
  const metrics = (credential) =>
    fetch(`${url}/metrics`, { headers: { Authorization: `Bearer ${credential}` } });
  expect([(await fetch(`${url}/metrics`)).status, (await metrics(token)).status]).toEqual([
    401, 401,
  ]);
  const text = await (await metrics(key)).text();
  expect(text).toContain('soglia_request_seconds_count{action="auth:signIn",status="200"} 1');
  expect(text).toContain('soglia_sign_ins_total{outcome="success"} 1');
  expect(text).not.toContain('madeUp');
});

function certificateUntil(notAfter) {
  const certificate = forge.pki.createCertificate();
  const { publicKey, privateKey } = forge.pki.rsa.generateKeyPair(1024);
  Object.assign(certificate, { publicKey, validity: { notBefore: new Date(0), notAfter } });
  certificate.sign(privateKey);
  return forge.pki.certificateToPem(certificate);
}

it('doctor passes a sound installation, and says how to mend a broken one', async () => {
  const { url, cwd, key } = await inUse([], {});
  const mailbox = await new Mailbox().start();
  const doctor = (more) =>
    soglia(['doctor'], {
      cwd,
      env: { SOGLIA_PUBLIC_URL: url, SOGLIA_SMTP_URL: mailbox.url, ...more },
    });
  const sound = await doctor().finally(() => mailbox.stop());
  expect([sound.status, sound.stdout.match(/^ok /gm).length]).toEqual([0, 6]);

  const options = {
    certificates: [
      certificateUntil(new Date('2020-02-03')),
      certificateUntil(new Date('2049-01-01')),
    ],
  };
  await call(url, 'authenticators:update', {
    token: key,
    query: { filterByTk: 'basic' },
    body: { options },
  });
  const broken = await doctor({ SOGLIA_PUBLIC_URL: `http://127.0.0.1:${await freePort()}` });
  expect(broken.status).toBe(1);
  expect(broken.stdout).toMatch(/^problem +mail .*SOGLIA_SMTP_URL/m);
  expect(broken.stdout).toMatch(/^problem +public URL .*Start the server/m);
  expect(broken.stdout.match(/expire[ds] on [\d-]+/g)).toEqual(['expired on 2020-02-03']);
  expect((await doctor({ SOGLIA_SECRET: 'x'.repeat(40) })).stdout).toMatch(
    /^problem +start .*Set the original/,
  );
});

import { createHash } from 'node:crypto';
import { getAuth } from '@soglia/admin';
import { AnonymousPlugin } from '@soglia/plugin-anonymous';
import { PasswordPlugin } from '@soglia/plugin-password';
import { createTestApp } from '@soglia/testing';
import {
  claimsOf,
  join,
  passwordTenant,
  signIn,
  standing,
  updateUser,
  WordPlugin,
} from './support.js';

let t;
beforeAll(async () => {
  const mount = (host, app) =>
    host.use(app.middleware()).use((ctx) => {
      const guard = app.requireUser({ tenant: '*', ...JSON.parse(ctx.query.guard) });
      return guard(ctx, () => (ctx.body = {}));
    });
  t = await createTestApp({ plugins: [PasswordPlugin, AnonymousPlugin, WordPlugin], mount });
});
afterAll(() => t.close());

const enter = async (tenantId, word = 'ada') =>
  (await t.call('auth:signIn', { tenantId, authenticator: 'word', body: { word } })).data;
const refresh = ({ refreshToken }) => t.call('auth:refresh', { body: { refreshToken } });
const standings = (signIns) => Promise.all(signIns.map(({ token }) => standing(t, token)));

function visit(guard, token, headers = { Authorization: `Bearer ${token}` }) {
  const query = new URLSearchParams({ guard: JSON.stringify(guard) });
  return fetch(`${t.url}/page?${query}`, { headers, redirect: 'manual' });
}
const verdictOf = async (...given) => (await (await visit(...given)).json()).errors?.[0].code;

describe('the cap on sessions', () => {
  it("ends the session that was used longest ago, and nobody else's", async () => {
    const tenantId = await t.createTenant({ sessionConfig: { maxSessions: 2 } });
    const reasons = [];
    const stop = t.app.on('session.ended', ({ reason }) => reasons.push(reason));
    const [first, grace] = [await enter(tenantId), await enter(tenantId, 'grace')];
    t.clock.advance({ seconds: 1 });
    const second = await enter(tenantId);
    t.clock.advance({ seconds: 1 });
    await refresh(first);
    const third = await enter(tenantId);
    stop();
    expect(await standings([first, second, third, grace])).toEqual([
      'ok',
      'BLOCKED_TOKEN',
      'ok',
      'ok',
    ]);
    expect(reasons).toEqual(['tooMany']);
  });

  it('holds under parallel sign-ins', async () => {
    const tenantId = await t.createTenant({ sessionConfig: { maxSessions: 2 } });
    const first = await enter(tenantId);
    // Among sessions of the same moment, any may be the one that stays.
    t.clock.advance({ seconds: 1 });
    const signIns = await Promise.all(Array.from({ length: 8 }, () => enter(tenantId)));
    expect(await standing(t, first.token)).toBe('BLOCKED_TOKEN');
    expect((await standings(signIns)).filter((each) => each === 'ok')).toHaveLength(2);
  });
});

it('gives each sign-in a session and a refresh token of its own, of 128 and 256 bits', async () => {
  const signIns = [await enter(), await enter(), await enter()];
  const ids = signIns.map(({ token }) => claimsOf(token).sid);
  const secrets = signIns.map(({ refreshToken }) => refreshToken.slice(25, 68));
  for (const [texts, bytes] of [
    [ids, 16],
    [secrets, 32],
  ]) {
    expect(new Set(texts).size).toBe(3);
    for (const text of texts) expect(Buffer.from(text, 'base64url')).toHaveLength(bytes);
  }
});

it('counts the age of a handed-off session from the sign-in that it came from', async () => {
  const tenantId = await t.createTenant({ sessionConfig: { maxDays: 1 } });
  const first = await enter(tenantId);
  t.clock.advance({ hours: 23 });
  const { token, refreshToken } = (await refresh(first)).data;
  const codeVerifier = 'v'.repeat(43);
  const codeChallenge = createHash('sha256').update(codeVerifier).digest('base64url');
  const { data: landing } = await t.call('auth:handOff', {
    token,
    body: { redirect: '/', codeChallenge },
    headers: { Cookie: `soglia_refresh_${tenantId}=${refreshToken}` },
  });
  const code = new URL(landing).searchParams.get('code');
  const second = (await t.call('auth:exchange', { body: { code, codeVerifier } })).data;
  expect(await standing(t, second.token)).toBe('ok');
  t.clock.advance({ hours: 1 });
  expect((await refresh(second)).code).toBe('EXPIRED_SESSION');
});

it("ends a user's other sessions only after a recent sign-in", async () => {
  const tenantId = await t.createTenant();
  const [old, other] = [await enter(tenantId), await enter(tenantId)];
  await t.addAuthenticator({ name: 'anonymous', authType: 'Anonymous' }, tenantId);
  const guest = (await t.call('auth:signInAnonymously', { tenantId })).data;
  t.clock.advance({ minutes: 6 });
  const revoke = ({ token }, body) => t.call('sessions:revoke', { token, body });
  expect((await revoke(guest, { others: true })).data).toEqual({ revoked: 0 });
  for (const body of [{ others: true }, { id: claimsOf(other.token).sid }]) {
    expect((await revoke(old, body)).code).toBe('auth/requires-recent-login');
  }
  expect((await revoke(old, { id: claimsOf(old.token).sid })).data).toEqual({ revoked: 1 });
  expect((await revoke(await enter(tenantId), { others: true })).data).toEqual({ revoked: 1 });
  expect(await standings([old, other])).toEqual(['BLOCKED_TOKEN', 'BLOCKED_TOKEN']);
});

it("lets an administrator end everyone's sessions and half-finished sign-ins, in one tenant", async () => {
  const tenantId = await passwordTenant(t);
  const auth = getAuth(t.app).tenantManager().authForTenant(tenantId);
  const email = 'ada@example.com';
  const signIns = [await join(t, email, { tenantId }), await enter(tenantId), await enter()];
  const link = await auth.generateVerifyAndChangeEmailLink(email, 'thief@example.com');
  await auth.createUser({ username: 'new', password: 'temporary', mustChangePassword: true });
  const { session } = (await signIn(t, 'new', { tenantId }, 'temporary')).error.details;
  for (const one of [{ body: { uid: 'x' } }, { query: { filterByTk: 'x' } }]) {
    expect((await t.admin('sessions:revokeAll', { tenantId, ...one })).status).toBe(400);
  }
  expect(await standings(signIns)).toEqual(['ok', 'ok', 'ok']);

  expect(await auth.revokeAllSessions()).toBe(2);
  expect(await standings(signIns)).toEqual(['INVALID_TOKEN', 'INVALID_TOKEN', 'ok']);
  expect((await refresh(signIns[0])).code).toBe('INVALID_TOKEN');
  const body = { session, newPassword: 'another fine phrase' };
  expect((await t.call('auth:changePassword', { body })).code).toBe('INVALID_TOKEN');
  const code = new URL(link).searchParams.get('oobCode');
  expect((await t.call('auth:applyActionCode', { body: { code } })).status).toBe(400);
  expect(await standings([await enter(tenantId)])).toEqual(['ok']);
});

describe('requireUser()', () => {
  it('refuses a withdrawn role at once, although the token still names it', async () => {
    const { user } = await enter(undefined, 'editor');
    await updateUser(t, user, { customClaims: { roles: ['editor'] } });
    const { token } = await enter(undefined, 'editor');
    const guard = { claims: { roles: 'editor', sub: user.uid } };
    expect(await verdictOf(guard, token)).toBeUndefined();
    await updateUser(t, user, { customClaims: { roles: ['reader'] } });
    expect(await verdictOf(guard, token)).toBe('auth/insufficient-permission');
  });

  it('keeps guests out where it is told to, and shows their browser the sign-in forms', async () => {
    await t.addAuthenticator({ name: 'anonymous', authType: 'Anonymous' });
    const guard = { guests: false, redirect: true };
    expect(await verdictOf(guard, (await enter()).token)).toBeUndefined();
    const { data, headers } = await t.call('auth:signInAnonymously', {
      headers: { 'X-Session-Cookie': '1', Origin: t.url },
    });
    expect(await verdictOf({}, data.token)).toBeUndefined();
    expect(await verdictOf(guard, data.token)).toBe('auth/guest-not-allowed');
    const cookies = headers.getSetCookie().map((each) => each.split(';')[0]);
    const page = await visit(guard, '', { Cookie: cookies.join('; '), Accept: 'text/html' });
    expect(page.headers.get('location')).toMatch(/\/auth\/default\/signin\?.*prompt=login/);
  });
});

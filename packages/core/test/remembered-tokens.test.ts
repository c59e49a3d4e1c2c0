import { claimsOf, join, passwordTenant, standing, start, updateUser } from './support.js';

const MINUTE = 60_000;

/** A user of a new tenant, whose token has been checked until the node answers from memory. */
async function remembered(settings = () => ({})) {
  const t = await start();
  const tenantId = await passwordTenant(t, settings(t.clock.now()));
  const signIn = await join(t, 'ada', { tenantId });
  for (let count = 0; count < 3; count += 1) expect(await standing(t, signIn.token)).toBe('ok');
  const db = t.app.db.forTenant(tenantId);
  const admin = async (action, options) => {
    const reply = await t.admin(action, { ...options, query: { tenantId, ...options?.query } });
    expect(reply.error).toBeUndefined();
    return reply.data;
  };
  return { t, db, admin, ...signIn };
}

describe('a token that the node answers for from memory', () => {
  it.each([
    ['its own end', 'EXPIRED_TOKEN', () => ({ sessionConfig: { tokenMinutes: 9 } })],
    ["its session's age", 'EXPIRED_SESSION', () => ({ sessionConfig: { maxDays: 9 / 1440 } })],
    [
      "its session's idle time",
      'EXPIRED_SESSION',
      () => ({ sessionConfig: { idleDays: 9 / 1440 } }),
    ],
    [
      "its tenant's date",
      'auth/tenant-disabled',
      (now) => ({ activeUntil: new Date(now + 9 * MINUTE).toISOString() }),
    ],
  ])('holds until %s, and no longer', async (_what, code, settings) => {
    const { t, token } = await remembered(settings);
    t.clock.advance({ minutes: 8 });
    expect(await standing(t, token)).toBe('ok');
    t.clock.advance({ minutes: 2 });
    expect(await standing(t, token)).toBe(code);
  });

  it.each([
    ['a sign-out', 'BLOCKED_TOKEN', ({ t, token }) => t.call('auth:signOut', { token, body: {} })],
    [
      'disabling its user',
      'auth/user-disabled',
      ({ t, user }) => updateUser(t, user, { disabled: true }),
    ],
    [
      'disabling its tenant',
      'auth/tenant-disabled',
      ({ admin }) => admin('tenants:update', { body: { disabled: true } }),
    ],
    [
      'removing its key',
      'INVALID_TOKEN',
      async ({ t, token, admin }) => {
        const [, { kid }] = await admin('signingKeys:rotate', { body: {} });
        for (let count = 0; count < 3; count += 1) expect(await standing(t, token)).toBe('ok');
        await admin('signingKeys:destroy', { body: {}, query: { filterByTk: kid } });
      },
    ],
  ])('is refused at the next request after %s', async (_what, code, act) => {
    const given = await remembered();
    await act(given);
    for (let count = 0; count < 3; count += 1) {
      expect(await standing(given.t, given.token)).toBe(code);
    }
  });

  it('is refused inside the transaction that ends its session, and good if that is undone', async () => {
    const { t, db, token } = await remembered();
    const undone = db.transaction(async (inside) => {
      await t.app.sessions.end(inside, claimsOf(token).sid, 'revoked');
      expect(t.app.callers.peek(inside, token)).toBeUndefined();
      throw new Error('undone');
    });
    await expect(undone).rejects.toThrow('undone');
    expect(t.app.callers.peek(db, token).user.username).toBe('ada');
  });

  it("gives each request its own copy of the user, and the user's latest values", async () => {
    const { t, token, user } = await remembered();
    const seen = [];
    t.app.resourceManager.use((ctx, next) => {
      seen.push(ctx.state.currentUser.nickname);
      ctx.state.currentUser.nickname = 'Scribble';
      expect(() => ctx.state.currentUser.roles.push('root')).toThrow(TypeError);
      return next();
    });
    for (const nickname of ['Ada', 'Countess']) {
      await updateUser(t, user, { nickname });
      for (let count = 0; count < 3; count += 1) expect(await standing(t, token)).toBe('ok');
    }
    expect(seen).toEqual([...Array(3).fill('Ada'), ...Array(3).fill('Countess')]);
  });
});

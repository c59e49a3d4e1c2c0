import { Argon2Hasher, PasswordHasher } from '@soglia/core';
import { join, signIn, standing, start } from './support.js';

it('sheds sign-ins beyond the queue with 503, while checks go on and no guess is counted', async () => {
  const t = await start();
  const { token } = await join(t);
  const hasher = new Argon2Hasher({ width: 1, maxWaiting: 3 });
  t.app.container.rebind(PasswordHasher).toConstantValue(hasher);
  // The one place is taken for as long as the test wants.
  const leave = await hasher.queue.enter();
  const shed = [];
  let resolve;
  const queueIsFull = new Promise((given) => (resolve = given));
  const flood = Array.from({ length: 20 }, async () => {
    const reply = await signIn(t);
    if (reply.status === 503 && shed.push(reply.headers.get('retry-after')) === 17) resolve();
    return reply.status;
  });
  await queueIsFull;
  expect(await standing(t, token)).toBe('ok');
  leave();
  expect((await Promise.all(flood)).filter((status) => status === 200)).toHaveLength(3);
  expect(t.logs.filter((line) => line.includes('A request was shed'))).toHaveLength(1);
  expect(new Set(shed)).toEqual(new Set(['1']));
  expect((await signIn(t)).status).toBe(200);
});

it('sheds guesses that pile up at a few accounts, and lets other accounts through', async () => {
  const t = await start();
  let release;
  const held = new Promise((resolve) => (release = resolve));
  const guess = (account, check = () => held) =>
    t.app.guesses.guard(t.app.db, account, check).then(
      () => 'ok',
      ({ status, retryAfterSeconds }) => `${status}, ${retryAfterSeconds}`,
    );
  // At each account four run, and the rest wait.
  const pile = ['a', 'b', 'c', 'd'].flatMap((account) =>
    Array.from({ length: 4 + 70 }, () => guess(account)),
  );
  expect(await guess('another', async () => true)).toBe('ok');
  release();
  expect(await Promise.all(pile)).toEqual([
    ...Array(16 + 256).fill('ok'),
    ...Array(24).fill('503, 1'),
  ]);
  const later = Array.from({ length: 8 }, () => guess('a'));
  expect(await Promise.all(later)).toEqual(Array(8).fill('ok'));
});

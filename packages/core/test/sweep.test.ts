import { createTestDatabase, TestClock } from '@soglia/testing';
import { join, start, updateUser } from './support.js';

const DAY = 86_400_000;

async function countsOf(t) {
  const counts = {};
  for (const name of ['tickets', 'sessions', 'changes', 'audit_records']) {
    const [{ count }] = await t.app.db.store.query(`SELECT COUNT(*) AS count FROM soglia_${name}`);
    counts[name] = Number(count);
  }
  return counts;
}

it('deletes each kind of row once it is old enough, however many batches that takes', async () => {
  const t = await start();
  const { user } = await join(t);
  await updateUser(t, user, { nickname: 'Ada' });
  await t.app.db.query(
    `WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < 2500)
     INSERT INTO soglia_tickets ("tenantId", hash, purpose, payload, "expiresAt")
     SELECT $tenantId, 'hash ' || n, 'test', '{}', $expiresAt FROM numbers`,
    { expiresAt: t.clock.now() + DAY },
  );
  const after = async (duration) => {
    t.clock.advance(duration);
    await t.app.jobs.run('sweep');
    return countsOf(t);
  };
  const all = await countsOf(t);
  expect(Math.min(...Object.values(all))).toBeGreaterThan(0);
  expect(await after({ minutes: 59 })).toEqual(all);
  expect(await after({ days: 1 })).toEqual({ ...all, changes: 0 });
  expect(await after({ days: 1 })).toEqual({ ...all, changes: 0, tickets: 0 });
  expect(await after({ days: 362 })).toEqual({ ...all, changes: 0, tickets: 0, sessions: 0 });
  expect((await after({ days: 1 })).audit_records).toBe(0);
});

it('runs on one node at a time', async () => {
  const database = await createTestDatabase();
  const options = { database: database.url, clock: new TestClock() };
  const nodes = [await start(options), await start(options)];
  const swept = [];
  nodes[0].app.jobs.sweep('note', async () => {
    swept.push('first');
    await nodes[1].app.jobs.run('sweep');
  });
  nodes[1].app.jobs.sweep('note', async () => swept.push('second'));
  await nodes[0].app.jobs.run('sweep');
  expect(swept).toEqual(['first']);
  await nodes[1].app.jobs.run('sweep');
  expect(swept).toEqual(['first', 'second']);
  await Promise.all(nodes.map((node) => node.close()));
  await database.drop();
});

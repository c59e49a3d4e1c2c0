import { Worker } from 'node:worker_threads';
import { ReadingThread } from '../src/server/thread/reading-thread.js';
import { IDP, metadataOf, otherKey } from './support/fixtures.js';
import { useSite } from './support/site.js';

const site = useSite();
const jobOf = (padding = 0) => ({
  name: 'provider',
  xml: metadataOf() + ' '.repeat(padding),
  input: { now: 0 },
});

it('reads what is long, crowded or encrypted off the main thread, and the ordinary on it', async () => {
  const door = await site.add();
  const encryptTo = (await door.describe()).spCertificate;
  const filled = (filling) => ({ key: otherKey, after: (xml) => xml.replace('ada@', filling) });
  const sent = jest.spyOn(Worker.prototype, 'postMessage');
  const outcomes = [];
  try {
    for (const wish of [
      {},
      filled('a'.repeat(900_000)),
      filled('<a/>'.repeat(1000)),
      { encryptTo },
    ]) {
      sent.mockClear();
      const { error } = await door.signIn(wish);
      outcomes.push([error, sent.mock.calls.some(([job]) => job?.name === 'response')]);
    }
  } finally {
    sent.mockRestore();
  }
  const refused = ['auth/invalid-credential', true];
  expect(outcomes).toEqual([[undefined, false], refused, refused, [undefined, true]]);
});

it('takes the smallest first, and turns the largest away when too many wait', async () => {
  const thread = new ReadingThread({ deadlineMs: 100_000, maxWaiting: 2 });
  const done = [];
  await Promise.all(
    [1, 4000, 3000, 2].map((padding) =>
      thread.read(jobOf(padding)).then(
        ({ idpEntityId }) => done.push([padding, idpEntityId]),
        ({ message }) => done.push([padding, message]),
      ),
    ),
  );
  expect(done).toEqual([
    [4000, expect.stringContaining('Too many')],
    [1, IDP],
    [2, IDP],
    [3000, IDP],
  ]);
});

it('goes on after a document that took too long, or that broke the thread', async () => {
  const limits = { deadlineMs: 0, maxWaiting: 2 };
  const thread = new ReadingThread(limits);
  await expect(thread.read(jobOf())).rejects.toThrow('not read in time');
  limits.deadlineMs = 100_000;
  await expect(thread.read({ ...jobOf(), input: null })).rejects.toThrow('entityId');
  expect((await thread.read(jobOf())).idpEntityId).toBe(IDP);
});

it("takes none of Node's own messages, as under --watch, for a document's outcome", async () => {
  const thread = new ReadingThread();
  const reading = thread.read(jobOf());
  thread.worker.emit('message', { 'watch:import': ['worker.js'] });
  expect((await reading).idpEntityId).toBe(IDP);
});

import { readdirSync } from 'node:fs';
import { getPriority } from 'node:os';
import { verify } from '@node-rs/argon2';
import { Argon2Hasher } from '@soglia/core';
import { Thread } from '../src/passwords/thread.js';

function priorityOf(threadId) {
  try {
    return getPriority(Number(threadId));
  } catch {
    // It has just ended.
    return getPriority();
  }
}

describe('the hasher', () => {
  it('gives each of many callers the answer to their own question', async () => {
    const hasher = new Argon2Hasher({ width: 3 });
    const passwords = ['one', 'twö', '', 'with\0nul', '🔑'];
    const hashes = await Promise.all(passwords.map((password) => hasher.hash(password)));
    for (const [index, hash] of hashes.entries()) {
      expect(await verify(hash, passwords[index])).toBe(true);
      const answers = await Promise.all(passwords.map((each) => hasher.verify(each, hash)));
      expect(answers).toEqual(passwords.map((_each, at) => at === index));
    }
  });

  it('matches nothing to a malformed hash, and works after a failure', async () => {
    const hasher = new Argon2Hasher({ width: 1 });
    expect(await hasher.verify('a guess', '$argon2id$nonsense')).toBe(false);
    await expect(hasher.hash(undefined)).rejects.toThrow();
    expect(await hasher.verify('a guess', await hasher.hash('a guess'))).toBe(true);
  });

  (process.platform === 'linux' ? it : it.skip)('yields to requests on a busy core', async () => {
    const before = getPriority();
    await new Argon2Hasher().hash('a password');
    const priorities = readdirSync('/proc/self/task').map(priorityOf);
    expect(new Set(priorities)).toEqual(new Set([before, Math.min(before + 13, 19)]));
    expect(getPriority()).toBe(before);
  });
});

it("takes none of Node's own messages for a result, and fails when a thread just ends", async () => {
  const thread = new Thread(`import('node:worker_threads').then(({ parentPort }) =>
    parentPort.on('message', (task) => {
      if (task === 'end') process.exit();
      for (const stray of [{ 'watch:import': ['a.js'] }, true, null]) parentPort.postMessage(stray);
      parentPort.postMessage({ result: task });
    }));`);
  expect(await Promise.all([false, 'a', 'b'].map((task) => thread.run(task)))).toEqual([
    false,
    'a',
    'b',
  ]);
  await expect(thread.run('end')).rejects.toThrow('without a result');
  expect(await thread.run('c')).toBe('c');
  await thread.close();
});

it('ends an idle thread, and starts another for the next task', async () => {
  const source = `import('node:worker_threads').then(({ parentPort, threadId }) =>
    parentPort.on('message', () => parentPort.postMessage({ result: threadId })));`;
  const thread = new Thread(source, { idleMs: 1 });
  const [first, second] = await Promise.all([thread.run(), thread.run()]);
  expect(second).toBe(first);
  await new Promise((resolve) => thread.worker.once('exit', resolve).ref());
  expect(await thread.run()).not.toBe(first);
});

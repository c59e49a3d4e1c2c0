// The limit: Koa that checks nothing, and the two primitives with nothing around them.
import { generateKeyPairSync, sign } from 'node:crypto';
import { hash, verify } from '@node-rs/argon2';
import Koa from 'koa';
import { serveForParent } from './child.js';
import { ARGON2_COST } from './costs.js';

let user = {};

async function perSecond(seconds, work) {
  const startedAt = performance.now();
  let count = 0;
  for (; performance.now() - startedAt < seconds * 1000; count += 1) await work();
  return (count * 1000) / (performance.now() - startedAt);
}

await serveForParent(new Koa().use((ctx) => void (ctx.body = user)).callback(), {
  // So that its reply is as large as ours.
  setUser: (given) => void (user = given),
  async argon2(seconds) {
    const stored = await hash('a password', ARGON2_COST);
    return perSecond(seconds, () => verify(stored, 'a password'));
  },
  rs256(seconds) {
    const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
    return perSecond(seconds, () => sign('sha256', Buffer.alloc(500), privateKey));
  },
});

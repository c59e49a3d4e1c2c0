import { load, toRequest } from './load.js';
import { emailOf, signInPeople, USERS } from './people.js';

/** Signs the users in at each server, and gives the measurements by name. */
export async function prepareScenarios({ bare, least, soglia, rival }, seconds) {
  const cookies = await rival.ask('seed', { count: USERS });
  const { people, signIn, refresh } = await signInPeople(soglia);
  const { signIn: leastSignIn } = await signInPeople(least);
  for (const server of [bare, soglia]) await server.ask('setUser', people[0].user);

  const reading = (path, headersOf, ownerOf = emailOf) => {
    const exchanges = people.map((_person, index) => {
      const owner = `"${ownerOf(index)}"`;
      return {
        request: toRequest(path, headersOf(index)),
        isRight: (reply) => reply.includes(owner),
      };
    });
    return (index) => exchanges[index % USERS];
  };
  const bearer = (index) => ({ Authorization: `Bearer ${people[index].token}` });
  const unchecked = () => reading('/open', bearer, () => emailOf(0));
  const check = () => reading('/api/auth:check', bearer);
  // Every token once beforehand, since other scenarios replace them.
  const warm = async (exchangeAt, options) => {
    await load(soglia, exchangeAt, { count: USERS });
    return load(soglia, exchangeAt, { seconds, ...options });
  };

  // More connections than the hasher's queue has places.
  const overload = async (duration) => ({
    ...(await load(soglia, signIn, { seconds: duration, connections: 400 })),
    MB: (await soglia.ask('usage')).rss / 2 ** 20,
    liveMB: (await soglia.ask('liveBytes')) / 2 ** 20,
  });

  return {
    'bare Koa': () => load(bare, unchecked(), { seconds }),
    'not ours': () => load(soglia, unchecked(), { seconds }),
    'auth:check': () => warm(check()),
    'requireUser()': () => warm(reading('/me', bearer)),
    'Better Auth': () =>
      load(
        rival,
        reading('/api/auth/get-session', (index) => ({ Cookie: cookies[index] })),
        { seconds },
      ),
    async 'cold check'() {
      await load(soglia, refresh, { count: USERS });
      await soglia.ask('forget');
      return load(soglia, check(), { count: USERS });
    },
    'bare RS256': async () => ({ rate: await bare.ask('rs256', seconds / 2) }),
    refresh: () => load(soglia, refresh, { seconds }),
    'bare argon2id': async () => ({ rate: await bare.ask('argon2', seconds * 2) }),
    'least sign-in': () => load(least, leastSignIn, { seconds: seconds * 2, connections: 8 }),
    'sign-in': () => load(soglia, signIn, { seconds: seconds * 2, connections: 8 }),
    'quiet check': () => warm(check(), { seconds: 3, connections: 8 }),
    async 'flooded check'() {
      const checks = check();
      await load(soglia, checks, { count: USERS });
      let signIns = 0;
      const counted = (index) => {
        const { request, isRight } = signIn(index);
        return { request, isRight: (reply) => isRight(reply) && (signIns += 1) };
      };
      const flood = load(soglia, counted, { seconds: 3, connections: 64 });
      // The parent and a server talk one question at a time.
      const beside = { url: soglia.url, ask: () => ({ cpu: { user: NaN, system: NaN } }) };
      const checked = await load(beside, checks, { seconds: 3, connections: 8 });
      const signInRate = signIns / 3;
      return { ...checked, wrong: checked.wrong + (await flood).wrong, signInRate };
    },
    overload: () => overload(2),
    'longer overload': () => overload(8),
  };
}

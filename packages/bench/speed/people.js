import { load, toRequest } from './load.js';

export const USERS = 1000;
export const emailOf = (index) => `user${index % USERS}@example.com`;

const password = 'a long passphrase of mine';
const dataOf = (reply) => JSON.parse(reply.slice(reply.indexOf('\r\n\r\n'))).data;

/** Makes the users and signs each in. The two exchanges keep `people` up to date. */
export async function signInPeople(server) {
  await server.ask('seed', { count: USERS, password });
  const people = [];
  const signIn = (index) => ({
    request: toRequest('/api/auth:signIn', {}, { account: emailOf(index), password }),
    isRight: (reply) => (people[index % USERS] = dataOf(reply)).user.email === emailOf(index),
  });
  const refresh = (index) => {
    const person = people[index % USERS];
    return {
      request: toRequest('/api/auth:refresh', {}, { refreshToken: person.refreshToken }),
      isRight: (reply) => Object.assign(person, dataOf(reply)).token.length > 0,
    };
  };
  await load(server, signIn, { count: USERS, seconds: 600, connections: 4 });
  return { people, signIn, refresh };
}

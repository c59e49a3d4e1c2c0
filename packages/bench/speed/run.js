// npm run bench. Variables: SECONDS (of a turn), ONLY (a pattern that picks groups), PROFILE=1.
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { setTimeout as pause } from 'node:timers/promises';
import { createTestDatabase } from '@soglia/testing';
import { startPostgres } from '../../e2e/postgres/server.js';
import { prepareScenarios } from './scenarios.js';
import { startServer } from './server.js';

const { SECONDS = 0.5, ONLY = '' } = process.env;

// What is compared takes turns, in many short rounds: a shared machine changes its speed from one
// second to the next. Other work stays out of a group, since it leaves the server's code cold.
const GROUPS = [
  [21, 'bare Koa', 'not ours', 'auth:check', 'requireUser()', 'Better Auth'],
  [5, 'cold check', 'Better Auth, beside cold'],
  [11, 'bare RS256', 'refresh'],
  [11, 'bare argon2id', 'least sign-in', 'sign-in'],
  [5, 'quiet check', 'flooded check'],
  [1, 'overload', 'longer overload'],
  [7, 'start', 'start of Better Auth'],
];

const RATIOS = [
  ['auth:check', 'bare Koa', 'rate'],
  ['auth:check', 'Better Auth', 'rate'],
  ['requireUser()', 'bare Koa', 'rate'],
  ['requireUser()', 'Better Auth', 'rate'],
  ['cold check', 'Better Auth, beside cold', 'rate'],
  ['sign-in', 'bare argon2id', 'rate'],
  ['least sign-in', 'bare argon2id', 'rate'],
  ['refresh', 'bare RS256', 'rate'],
  ['not ours', 'bare Koa', 'rate'],
  ['flooded check', 'quiet check', 'p99'],
  ['flooded check', 'quiet check', 'rate'],
  ['start', 'start of Better Auth', 'ms'],
  ['start', 'start of Better Auth', 'MB'],
  ['longer overload', 'overload', 'MB'],
  ['longer overload', 'overload', 'liveMB'],
];

const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.floor(values.length * share)];
const median = (values) => quantile(values, 0.5);
const having = (rounds, ...names) => rounds.filter((round) => names.every((name) => name in round));
const rounded = (value) => Number(value.toPrecision(3));

async function coldStart(name, env) {
  const server = await startServer(name, env);
  await pause(1000);
  const { rss } = await server.ask('usage');
  await server.stop();
  return { ms: server.startMs, MB: rss / 2 ** 20 };
}

function report(rounds) {
  const figures = Object.entries(Object.assign({}, ...rounds)).map(([name, first]) => {
    const of = (key) => having(rounds, name).map((round) => round[name][key]);
    const keys = Object.keys(first).filter((key) => !Number.isNaN(first[key]));
    return [
      name,
      Object.fromEntries(
        keys.map((key) => [key, key === 'wrong' ? Math.max(...of(key)) : rounded(median(of(key)))]),
      ),
    ];
  });
  console.log(
    `${cpus()[0].model}, Node ${process.version}; medians. Rates are a second, p50 and p99 in ms.`,
  );
  console.table(Object.fromEntries(figures));
  const ratios = RATIOS.filter(([ours, theirs]) => having(rounds, ours, theirs).length > 0).map(
    ([ours, theirs, key]) => {
      const all = having(rounds, ours, theirs).map(
        (round) => round[ours][key] / round[theirs][key],
      );
      return [
        `${ours} / ${theirs} (${key})`,
        {
          median: rounded(median(all)),
          'lower quartile': rounded(quantile(all, 0.25)),
          'upper quartile': rounded(quantile(all, 0.75)),
          rounds: all.length,
        },
      ];
    },
  );
  console.table(Object.fromEntries(ratios));
}

// The servers get the first core. This process, and so PostgreSQL, get the second.
execFileSync('taskset', ['-a', '-cp', '1', String(process.pid)]);
const postgres = await startPostgres({ durable: true });
const servers = {};
try {
  const env = { DATABASE_URL: (await createTestDatabase(postgres.url)).url };
  servers.bare = await startServer('bare');
  servers.soglia = await startServer('soglia', env);
  servers.least = await startServer('least-sign-in', env);
  servers.rival = await startServer('better-auth', { ...env, MIGRATE: '1' });
  const scenarios = {
    ...(await prepareScenarios(servers, Number(SECONDS))),
    start: () => coldStart('soglia', env),
    'start of Better Auth': () => coldStart('better-auth', env),
  };
  scenarios['Better Auth, beside cold'] = scenarios['Better Auth'];
  const rounds = [];
  for (const [count, ...names] of GROUPS) {
    if (!names.some((name) => new RegExp(ONLY).test(name))) continue;
    // The first rounds only warm up.
    for (let index = -Math.ceil(count / 7); index < count; index += 1) {
      const round = {};
      for (const name of names) round[name] = await scenarios[name]();
      if (index >= 0) rounds.push(round);
    }
  }
  report(rounds);
} finally {
  await Promise.all(Object.values(servers).map((server) => server.stop()));
  await postgres.stop();
}

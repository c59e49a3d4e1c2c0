import { z } from 'zod';
import { misconfigured } from '../errors.js';
import type { HostHooks } from '../users/hooks.js';
import type { GuardOptions } from './cookie-guard.js';
import type { CreateAuthOptions } from './options.js';

// JavaScript has no compiler to catch a misspelt option, and one that is ignored can leave a door open.

type Shape<Options> = Record<keyof Options, z.ZodType>;

const aFunction = z.custom((value) => typeof value === 'function', 'expected a function');
const textOrList = z.union([z.string(), z.array(z.string())], 'expected text or a list');

const hooks: Shape<HostHooks> = { beforeUserCreated: aFunction, beforeSignIn: aFunction };

const application: Shape<CreateAuthOptions> = {
  database: z.unknown(),
  publicUrl: z.string(),
  secret: z.string(),
  previousSecret: z.string(),
  rotateSecret: z.boolean(),
  plugins: z.array(z.unknown()),
  hooks: z.unknown(),
  smtpUrl: z.string(),
  mailFrom: z.string(),
  trustProxy: textOrList,
  outboundAllow: textOrList,
  rateLimits: z.boolean(),
  logger: z.unknown(),
  print: aFunction,
  backgroundJobs: z.boolean(),
  authManager: z.unknown(),
  configure: aFunction,
};

const guard: Shape<GuardOptions> = {
  tenant: textOrList,
  claims: z.record(z.string(), z.unknown()),
  mfa: z.boolean(),
  guests: z.boolean(),
  maxAge: z.number().nonnegative(),
  cookie: z.boolean(),
  redirect: z.boolean(),
};

function checkerOf(subject: string, shape: Record<string, z.ZodType>): (given: unknown) => void {
  const schema = z.strictObject(shape).partial();
  const known = `It takes: ${Object.keys(shape).join(', ')}.`;
  return (given) => {
    const issue = schema.safeParse(given).error?.issues[0];
    if (!issue) return;
    if (issue.code === 'unrecognized_keys') {
      throw misconfigured(`${subject} has no option "${issue.keys[0]}". ${known}`);
    }
    const [name] = issue.path;
    if (name === undefined) throw misconfigured(`${subject} wants an object of options. ${known}`);
    throw misconfigured(`The option "${String(name)}" of ${subject} is wrong: ${issue.message}.`);
  };
}

const checkApplication = checkerOf('createAuth()', application);
const checkHooks = checkerOf('"hooks"', hooks);

export const checkGuardOptions = checkerOf('requireUser()', guard);

export function checkOptions(options: CreateAuthOptions): void {
  checkApplication(options);
  checkHooks(options.hooks ?? {});
}

import type { SigningKey } from '../keys/signing-keys.js';
import type { Slot } from '../store/followed-cache.js';
import type { Tenant } from '../tenants/tenant.js';
import type { KnownUser } from '../users/users.js';
import type { Session } from './session.js';

/** A token was found good, on these grounds. That holds until one is evicted or time runs out. */
export interface Verdict {
  /** The earliest end of the token, its session and its tenant. */
  endsAt: number;
  keys: Slot<SigningKey[]>;
  tenant: Slot<Tenant>;
  session: Slot<Session>;
  user: Slot<KnownUser>;
}

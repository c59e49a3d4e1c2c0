import { AuthError, type AuthErrorInit } from '@soglia/admin';

export { AuthError };

/** NocoBase's codes for token failures. Clients drop their token when they see one. */
export const AuthErrorCode = {
  EMPTY_TOKEN: 'EMPTY_TOKEN',
  EXPIRED_TOKEN: 'EXPIRED_TOKEN',
  INVALID_TOKEN: 'INVALID_TOKEN',
  TOKEN_RENEW_FAILED: 'TOKEN_RENEW_FAILED',
  BLOCKED_TOKEN: 'BLOCKED_TOKEN',
  EXPIRED_SESSION: 'EXPIRED_SESSION',
  NOT_EXIST_USER: 'NOT_EXIST_USER',
  SKIP_TOKEN_RENEW: 'SKIP_TOKEN_RENEW',
} as const;

/** Ours start with `auth/`. A plugin or a host chooses its own prefix, as in `badge/unknown`. */
export type ErrorCode = keyof typeof AuthErrorCode | `${string}/${string}`;

/** Builds the error for a request that is turned down. */
export function refusal(
  status: number,
  code: ErrorCode,
  message: string,
  more: Omit<AuthErrorInit, 'status' | 'code' | 'message'> = {},
): AuthError {
  return new AuthError({ status, code, message, ...more });
}

/** A 400 that names the field, in its sentence and in `details.field`. */
export function invalidField(
  field: string,
  problem: string,
  code: ErrorCode = 'auth/argument-error',
): AuthError {
  return refusal(400, code, `"${field}" ${problem}`, { details: { field } });
}

export function unavailable(message: string, cause?: unknown): AuthError {
  return refusal(503, 'auth/unavailable', message, { retryAfterSeconds: 1, cause });
}

/** For work that a full queue sheds. */
export function serverBusy(): AuthError {
  return unavailable('The server is busy. Try again in a moment.');
}

/** A mistake in how Soglia is set up or called by code. Its message is one line. */
export function misconfigured(message: string, cause?: unknown): AuthError {
  return refusal(500, 'auth/invalid-config', message, { cause });
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return hasMessage(error) ? error.message : String(error);
}

// Not `instanceof Error`: errors of Node's own modules fail that test inside a vm context.
function hasMessage(error: unknown): error is { message: string } {
  return typeof (error as { message?: unknown } | null)?.message === 'string';
}

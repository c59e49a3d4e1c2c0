/** A value at hand, or a promise of it. A token check waits for nothing, and promises cost. */
export type Soon<T> = T | Promise<T>;

/** Goes on at once with a value that is at hand. */
export function andThen<T, U>(soon: Soon<T>, next: (value: T) => Soon<U>): Soon<U> {
  return isThenable(soon) ? Promise.resolve(soon).then(next) : next(soon);
}

// Not `instanceof`: a plugin's handler may give another library's promise.
function isThenable<T>(soon: Soon<T>): soon is Promise<T> {
  return typeof (soon as { then?: unknown } | null | undefined)?.then === 'function';
}

/** Lets a fixed number of tasks run at once; the others wait in order, within limits. */
export class Turnstile {
  private running = 0;
  private readonly waiting = new Set<() => void>();

  constructor(
    private readonly options: {
      width: number;
      maxWaiting?: number;
      maxWaitMs?: number;
      /** The error for a task that cannot wait. */
      full: () => Error;
    },
  ) {}

  get isIdle(): boolean {
    return this.running === 0;
  }

  /** Whether the next task would have to wait. */
  get isFull(): boolean {
    return this.running >= this.options.width;
  }

  async run<T>(task: () => Promise<T>): Promise<T> {
    const leave = await this.enter();
    try {
      return await task();
    } finally {
      leave();
    }
  }

  /** Resolves to the function that gives the place back; calling that twice is harmless. */
  async enter(): Promise<() => void> {
    if (this.isFull) await this.wait();
    else this.running += 1;
    let inside = true;
    return () => {
      if (inside) this.leave();
      inside = false;
    };
  }

  private wait(): Promise<void> {
    const { maxWaiting = Infinity, maxWaitMs, full } = this.options;
    if (this.waiting.size >= maxWaiting) throw full();
    return new Promise((resolve, reject) => {
      const admit = (): void => {
        clearTimeout(timer);
        resolve();
      };
      const giveUp = (): void => {
        this.waiting.delete(admit);
        reject(full());
      };
      const timer = maxWaitMs === undefined ? undefined : setTimeout(giveUp, maxWaitMs);
      this.waiting.add(admit);
    });
  }

  private leave(): void {
    const [next] = this.waiting;
    if (next) {
      this.waiting.delete(next);
      next();
    } else this.running -= 1;
  }
}

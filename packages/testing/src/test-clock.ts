import { Clock } from '@soglia/core';

type Duration = Partial<Record<'days' | 'hours' | 'minutes' | 'seconds', number>>;

/** Starts at the real time, and then moves only when it is told to. */
export class TestClock extends Clock {
  constructor(private time: number = Date.now()) {
    super();
  }

  now(): number {
    return this.time;
  }

  /** @example clock.advance({ minutes: 61 }); */
  advance(duration: Duration): void {
    const { days = 0, hours = 0, minutes = 0, seconds = 0, ...others } = duration;
    // A clock that silently stood still would let a test of an expiry pass for nothing.
    if (typeof duration !== 'object' || Object.keys(others).length > 0) {
      throw new TypeError('Advance the clock by { days, hours, minutes, seconds }.');
    }
    this.time += Math.round((((days * 24 + hours) * 60 + minutes) * 60 + seconds) * 1000);
  }

  set(time: Date | number): void {
    this.time = Number(time);
  }
}

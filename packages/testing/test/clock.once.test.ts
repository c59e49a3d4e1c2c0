import { TestClock } from '@soglia/testing';

it('moves by a duration, and refuses one that it cannot read', () => {
  const clock = new TestClock(0);
  clock.advance({ minutes: 1, seconds: 0.5 });
  for (const wrong of [1000, '1h', { ms: 5 }, { minute: 1 }]) {
    expect(() => clock.advance(wrong)).toThrow('Advance the clock by');
  }
  expect(clock.now()).toBe(60_500);
});

import timers from 'node:timers';
import { type Extension, real } from '../../../runtime/dist/index.js';

/** Jest, Vitest and Sinon all use @sinonjs/fake-timers, which marks its functions with their clock. */
function isFake(value: unknown): boolean {
  if (typeof value !== 'function') return false;
  const { clock, isFake, isMock, name } = value as Partial<Record<'clock' | 'isFake' | 'isMock' | 'name', unknown>>;
  return (
    clock !== undefined || isFake === true || isMock === true || (typeof name === 'string' && NODE_TEST.test(name))
  );
}

/** The mock timers of node:test are bound private methods. */
const NODE_TEST = /^bound #(?:createTimer|set)/;

/** Jest's legacy fake timers are plain mocks, as a harmless spy is, but only they replace `nextTick` too. */
function areLegacyTimersOn(): boolean {
  return '_isMockFunction' in setTimeout && '_isMockFunction' in process.nextTick;
}

export function areFakeTimersOn(): boolean {
  return (
    isFake(setTimeout) ||
    isFake(setInterval) ||
    isFake(globalThis.setImmediate) ||
    isFake(Date) ||
    isFake(timers.setTimeout) ||
    areLegacyTimersOn()
  );
}

/** Heddle steps on the real event loop, which it can reach only if it took Node's timers before they were replaced. */
export function wereFakeTimersOnFirst(): boolean {
  return isFake(real.setImmediate) || isFake(real.setTimeout);
}

/** Notices fake timers that a test switches on, even if it switches them off again before it ends. */
export class FakeTimerWatch implements Extension {
  seen = false;

  look(): void {
    this.seen ||= areFakeTimersOn();
  }

  betweenSteps(): void {
    this.look();
  }

  dispose(): void {
    this.look();
  }
}

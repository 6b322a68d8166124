import type { Framework } from './host.js';

/** Where heddle/register leaves the function that gives its warnings. Registered, since the test may import another copy of Heddle. */
export const LOAD_HOOK = Symbol.for('heddle.loadHook');

export const isLoadHookOn = (): boolean => LOAD_HOOK in globalThis;

/** What the load hook could not rewrite. */
export const loadWarnings = (): string[] => (globalThis as { [LOAD_HOOK]?: () => string[] })[LOAD_HOOK]?.() ?? [];

const SET_UP: Record<Framework, string> = {
  jest: "Add plugins: ['heddle/babel'] to your Babel config.",
  vitest: "Add plugins: [heddle()] to your Vitest config, with import { heddle } from 'heddle/vite'.",
  mocha: 'Run mocha with --require heddle/register.',
  node: 'Run node with --import heddle/register.',
};

export function notRewritten(framework: Framework): string {
  const advice = isLoadHookOn()
    ? 'heddle/register is on, so the file was loaded before it, or is exempt from rewriting.'
    : SET_UP[framework];
  return `No rewritten code ran in this test, so Heddle could not delay its mocks or follow its awaits. ${advice}`;
}

/** Jest and Vitest have no load hook that would put the shims in place before all else. */
export const LATE_IMPORT: Partial<Record<Framework, string>> = {
  jest: "If the code took a function from Node before heddle was imported, add setupFilesAfterEnv: ['heddle'] to your Jest config.",
  vitest:
    "If the code took a function from Node before heddle was imported, add setupFiles: ['heddle'] under test in your Vitest config.",
};

const REAL_TIMERS: Record<Framework, string> = {
  jest: 'jest.useRealTimers()',
  vitest: 'vi.useRealTimers()',
  mocha: 'clock.restore()',
  node: 'mock.timers.reset(), or clock.restore() for Sinon',
};

const OWN_CLOCK = 'Heddle has its own virtual clock: await a timer of any length, and it costs no time.';

export const FAKE_TIMERS = {
  before: (framework: Framework): string =>
    `Fake timers are on, and clash with Heddle's. Switch them off for this test with ${REAL_TIMERS[framework]}. ${OWN_CLOCK}`,
  inside: `The test switches on fake timers, which clash with Heddle's. Remove them from it. ${OWN_CLOCK}`,
  first:
    "Fake timers were on when Heddle was loaded, so it cannot reach Node's own. " +
    'Import heddle before they are switched on: at the top of the set-up file, for example.',
};

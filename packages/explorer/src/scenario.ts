import { isDeepStrictEqual } from 'node:util';
import { SEARCH_OPTIONS } from './options.js';
import type { TestContext } from './subject.js';
import { type OptionsOf, type OptionTable, UsageError, validateOptions } from './validation.js';

const SCENARIO_OPTIONS = {
  description: { type: 'string', description: 'What the test is about' },
  tags: { type: 'array', description: 'Names by which the test can be selected' },
  manual: { type: 'boolean', description: 'Run the test only when it is named' },
  args: { type: 'object', description: 'The arguments that the test gets unless others are given' },
  beforeIteration: { type: 'function', description: 'Runs before each iteration, on the real event loop' },
  afterIteration: { type: 'function', description: 'Runs after each iteration, on the real event loop' },
  ...SEARCH_OPTIONS,
} as const satisfies OptionTable;

export type ScenarioOptions = OptionsOf<typeof SCENARIO_OPTIONS>;

/** Registered, so that another copy of Heddle can read it. */
const MARK = Symbol.for('heddle.scenario');

/** Gives a test a description, tags and settings of its own. The result is still a function that runs the test. */
export function scenario<Test extends (context: TestContext) => unknown>(options: ScenarioOptions, test: Test): Test {
  if (typeof test !== 'function')
    throw new UsageError('scenario() takes the options first, and then the test function.');
  const value = { ...scenarioOf(test), ...validateOptions(options, SCENARIO_OPTIONS, { origin: 'scenario()' }) };
  // A copy, since one function may serve several scenarios.
  return Object.defineProperties(test.bind(undefined), { name: { value: test.name }, [MARK]: { value } }) as Test;
}

/** What `scenario` was given for this test. Empty for a plain function. */
export function scenarioOf(test: object): ScenarioOptions {
  return (test as { [MARK]?: ScenarioOptions })[MARK] ?? {};
}

/** Compares two values in depth and by value, as `assert.deepStrictEqual` does. */
export function sameValues(a: unknown, b: unknown): boolean {
  return isDeepStrictEqual(a, b);
}

import { prepare } from '../library/check.js';

export type { BugReport, TestReport } from '../../../report/dist/index.js';
// eslint-disable-next-line @typescript-eslint/no-restricted-imports -- The index holds internals too; this is the public part.
export * from '../../../runtime/dist/entries/runtime.js';
export { linearizable, type LinearizableOptions } from '../linearizability/index.js';
export type { CheckOptions } from '../library/call.js';
export { check, explore } from '../library/check.js';
export type { Exploration, SaveOptions } from '../library/exploration.js';
export { sameValues, scenario, type ScenarioOptions } from '../scenario.js';
export type { TestContext } from '../subject.js';

prepare();

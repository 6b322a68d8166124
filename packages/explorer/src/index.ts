export {
  captureStack,
  current,
  decodeText,
  errorListeners,
  heartbeat,
  isUserPlace,
  messageOf,
  placesOf,
  real,
  uncontrolled,
} from '../../runtime/dist/index.js';
export { emptyReport } from './bug-report.js';
export { install } from './install.js';
export * from './options.js';
export { replay, type ReplayHooks } from './replay.js';
export { type SaveOptions, saveTest, writeWhole } from './save.js';
export { sameValues, scenario, scenarioOf, type ScenarioOptions } from './scenario.js';
export { randomSeed, search } from './search.js';
export { STRATEGY_NAMES, type StrategyName } from './strategies/catalog.js';
export { stuckBug } from './stuck-bug.js';
export type { Subject, TestContext } from './subject.js';
export { parseTrace, type Trace, TraceError } from './trace.js';
export { readTrace, testFileOf } from './trace-file.js';
export * from './validation.js';
export { ONE_SCHEDULE } from './warnings.js';
export * from './library/index.js';

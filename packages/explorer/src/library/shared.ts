export { Nesting } from './call.js';
export { environmentOptions } from './environment.js';
export { saveFiles } from './exploration.js';
export { failureOf } from './failure.js';
export { areFakeTimersOn, FakeTimerWatch } from './fake-timers.js';
export { hostCommand, projectPath } from './host-command.js';
export { loadedMocha } from './mocha-module.js';
export { replayRequest } from './replay-request.js';

import { closeSync } from 'node:fs';
import {
  captureStack,
  current,
  heartbeat,
  install,
  isUserPlace,
  placesOf,
  stuckBug,
} from '../../explorer/dist/index.js';
import type { TestReport } from '../../report/dist/index.js';
import { errorText } from './error-text.js';
import { LocalHost } from './local-host.js';
import { DEFAULT_WATCHDOG_SECONDS } from './options.js';
import { startWatchdog } from './watchdog/watchdog.js';

/** Why a process cannot go on: as the report of the test that was running, or else as a message. */
export type Breakdown = { test: TestReport; message?: undefined } | { test?: undefined; message: string };

const exit = process.exit.bind(process);
let interrupting = false;
let exiting = false;

/** Exits at once, whatever the code under test has left open, with a code that its `exit` listeners cannot change. */
export function exitProcess(code: number): never {
  exiting = true;
  process.on('exit', () => {
    process.exitCode = code;
    // Node takes the watchdog for a debugger, and would say that it is waiting for it.
    if (interrupting) closeSync(2);
  });
  try {
    return exit(code);
  } catch {
    return exit(code);
  }
}

function at(stack: object): string {
  const places = placesOf(stack);
  const place = places.find(isUserPlace) ?? places[0];
  return place === undefined ? '' : ` at ${place.file}:${place.line}`;
}

/**
 * Makes the host for a process that belongs to Heddle, and watches for the ways in which the user's code can end or
 * hang that process. `onBreakdown` must say so at once, with no `await`, and call `exitProcess`.
 */
export function guardedHost(
  onBreakdown: (breakdown: Breakdown) => void,
  watchdog = DEFAULT_WATCHDOG_SECONDS,
): LocalHost {
  const breakDown = (cause: string): void => {
    if (exiting) return;
    current.iteration = null;
    const { occupation } = host;
    if (occupation === undefined) return onBreakdown({ message: cause });
    if ('loading' in occupation) return onBreakdown({ message: `Cannot load ${occupation.loading}.\n${cause}` });
    onBreakdown({ test: { ...occupation.report(), status: 'error', error: { kind: 'usage', message: cause } } });
  };

  process.on('uncaughtException', (error, origin) => {
    if (process.listenerCount('uncaughtException') > 1) return;
    const what = origin === 'unhandledRejection' ? 'A promise was rejected, with no handler,' : 'An error was thrown';
    breakDown(`${what} outside any iteration, in work that a module began as it loaded.\n${errorText(error)}`);
  });
  process.on('beforeExit', () => breakDown('It waits for something that can never happen.'));
  process.on('exit', (code) => breakDown(`process.exit(${code}) was called${at(captureStack())}, outside any test.`));

  // The watchdog may have to wait for a thread to boot, so what needs no thread comes first.
  install();
  startWatchdog(watchdog, (stack) => {
    interrupting = true;
    const { occupation } = host;
    const symptom = `has not returned to the event loop for ${watchdog} s`;
    const advice = 'If it is only slow, raise --watchdog.';
    const { iteration } = heartbeat;
    if (iteration === null || occupation === undefined || 'loading' in occupation) {
      return breakDown(`Code${at(stack)} ${symptom}. ${advice}`);
    }
    const test = occupation.report();
    const bug = stuckBug(iteration, `The test spins in a synchronous loop: it ${symptom}. ${advice}`, stack, test);
    onBreakdown({ test: { ...test, status: 'failed', buggyIterations: test.buggyIterations + 1, bugs: [bug] } });
  });

  // Made last, so that it takes the listeners above for Heddle's own.
  const host = new LocalHost(watchdog);
  return host;
}

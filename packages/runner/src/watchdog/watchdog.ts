import { register } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { heartbeat, isUserPlace, placesOf, real, uncontrolled } from '../../../explorer/dist/index.js';
import { HAS_LOADER_THREAD } from '../loader-thread.js';
import type { ThreadData } from './thread.js';

const PERIOD_MS = 200;
const PROBE = 'heddle.watchdog';
/** Code that blocks without computing, as in `Atomics.wait`, gets this many times as long. */
const BLOCKED_PATIENCE = 6;
/** An endless chain of callbacks is mostly in Node's own code. This many more probes may look for the user's. */
const MOST_LOOKS = 15;
/** Heddle's own long stretches of synchronous work: rewriting a bundle, and laying out a graph. */
const OWN_WORK = ['rewriter', 'report'].map((name) => join(__dirname, '..', '..', '..', name, 'dist'));
const COMPILER = /[\\/]node_modules[\\/](@babel|@swc|typescript|esbuild)[\\/]/;

function isUnderDebugger(): boolean {
  return (
    process.features.inspector && (require('node:inspector') as typeof import('node:inspector')).url() !== undefined
  );
}

function wholeStack(): { stack: string } {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = Infinity;
  const { stack = '' } = new Error();
  Error.stackTraceLimit = limit;
  return { stack };
}

function isToolAtWork(stack: string): boolean {
  // Below this frame lies only what has loaded the module that is running.
  const [running] = stack.split('Module._compile (node:');
  return (
    OWN_WORK.some((folder) => running.includes(folder)) || (heartbeat.iteration === null && COMPILER.test(running))
  );
}

function processorMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/**
 * Calls `onStuck` once code has kept the event loop from turning for `seconds` of processor time, so a busy or
 * suspended machine raises no alarm. The call comes on top of the stuck code's stack, and has to end the process.
 */
export function startWatchdog(seconds: number, onStuck: (stack: { stack: string }) => void): void {
  if (seconds === 0 || !process.features.inspector || isUnderDebugger()) return;
  const pulse = new Int32Array(new SharedArrayBuffer(4));
  const beat = (): void => {
    Atomics.add(pulse, 0, 1);
    real.setTimeout(beat, PERIOD_MS / 2).unref();
  };
  beat();

  let last = { progress: '', wall: 0, processor: 0 };
  let stuckMs = 0;
  let looks = 0;
  const probe = (): void => {
    // Many slow steps, or many modules, may lie between two turns of the event loop.
    const progress = [pulse[0], heartbeat.turns, heartbeat.iterations, Object.keys(require.cache).length].join();
    const now = { progress, wall: real.now(), processor: processorMs() };
    const [wall, processor] = [now.wall - last.wall, now.processor - last.processor];
    const moved = progress !== last.progress;
    last = now;
    if (moved) return void (stuckMs = looks = 0);
    stuckMs += Math.max(Math.min(wall, processor), Math.min(wall, 1000) / BLOCKED_PATIENCE);
    if (stuckMs < 1000 * seconds || isUnderDebugger()) return;
    const stack = wholeStack();
    if (isToolAtWork(stack.stack)) stuckMs = 0;
    else if (placesOf(stack).some(isUserPlace) || ++looks > MOST_LOOKS) onStuck(stack);
  };
  // The probe is no part of the iteration that it interrupts.
  Object.defineProperty(globalThis, Symbol.for(PROBE), { value: () => uncontrolled(probe) });

  const workerData: ThreadData = { pulse, periodMs: PERIOD_MS, expression: `globalThis[Symbol.for('${PROBE}')]()` };
  const script = join(__dirname, 'thread.js');
  // A thread costs as much to boot as Node itself, so one that is there already is shared.
  if (HAS_LOADER_THREAD) return register(pathToFileURL(script), { data: workerData });
  new Worker(script, { workerData, execArgv: [], env: {}, stdout: true, stderr: true }).on('error', () => {}).unref();
}

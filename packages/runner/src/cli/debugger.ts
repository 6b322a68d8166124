import inspector from 'node:inspector';
import { runInThisContext } from 'node:vm';
import { type ReplayHooks, type Trace, UsageError } from '../../../explorer/dist/index.js';
import { DEFAULT_DEBUG_PORT } from '../options.js';
import type { Terminal } from './terminal.js';

const THROWN = ['assertion', 'exception', 'unhandled-rejection'];

function listen(port: number | undefined): void {
  for (const each of port === undefined ? [DEFAULT_DEBUG_PORT, 0] : [port]) {
    inspector.open(each, '127.0.0.1');
    if (inspector.url() === undefined) continue;
    // Or else Node would wait for the debugger to leave.
    process.on('exit', () => inspector.close());
    return;
  }
  throw new UsageError(`Cannot listen for a debugger on 127.0.0.1:${port ?? 0}. Choose another --port.`);
}

/** A script of its own, since debuggers skip a `debugger` statement under node_modules. It shows what was found. */
function pauseAt({ kind, message, place }: Trace['bug']): void {
  const where = place === undefined ? '' : ` at ${place.file}:${place.line}`;
  const lines = [`Heddle has found the bug (${kind})${where}:`, ...message.split('\n')];
  const comment = lines.map((line) => `// ${line.replace(/[\r\u2028\u2029]/g, ' ')}\n`).join('');
  runInThisContext(`${comment}debugger;\n`, { filename: 'heddle-bug.js' });
}

/** Opens the inspector on loopback, waits for a debugger, and gives the hooks that stop it at the trace's bug. */
export function waitForDebugger({ bug }: Trace, port: number | undefined, terminal: Terminal): ReplayHooks {
  if (!process.features.inspector) throw new UsageError('--break needs a Node.js that was built with the inspector.');
  if (inspector.url() === undefined) {
    listen(port);
    terminal.note('Waiting for a debugger. Open chrome://inspect, or use "Attach to Node Process" in your editor.');
    inspector.waitForDebugger();
  }

  const session = new inspector.Session();
  const [headline] = bug.message.replace(/^\w*Error: /, '').split('\n');
  let stopped = false;
  session.on('Debugger.paused', ({ params: { reason, data } }) => {
    if (reason !== 'exception' && reason !== 'promiseRejection') return;
    const { description, value } = data as inspector.Runtime.RemoteObject;
    // The step may throw and catch other errors on its way to this one.
    if (!String(description ?? value).includes(headline)) return session.post('Debugger.resume');
    stopped = true;
    session.post('Debugger.setPauseOnExceptions', { state: 'none' });
  });
  return {
    onLastStep: () => {
      if (!THROWN.includes(bug.kind)) return;
      session.connect();
      session.post('Debugger.enable');
      session.post('Debugger.setPauseOnExceptions', { state: 'all' });
    },
    onBug: () => {
      session.disconnect();
      if (!stopped) pauseAt(bug);
    },
  };
}

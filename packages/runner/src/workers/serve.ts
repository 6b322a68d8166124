/** A worker process answers its parent's requests. Its one argument is the watchdog's time, or empty. */
import { parseTrace } from '../../../explorer/dist/index.js';
import type { TestReport } from '../../../report/dist/index.js';
import { exitProcess, guardedHost } from '../guard.js';
import type { TestEntry } from '../host.js';
import { blockOnWrites, muteStreams } from '../streams.js';
import { prepareLoading } from '../test-module.js';
import type { Reply, Request } from './messages.js';

const post = process.send!.bind(process);
/** It fails only when the parent has gone, and then this process is about to exit. */
const send = (reply: Reply): boolean => post(reply, () => {});
// The code under test must not take this process for one that its own program has forked.
process.send = undefined;
const [watchdog] = process.argv.splice(2);

blockOnWrites();
const host = guardedHost(
  ({ test, message }) => {
    send(test ? { type: 'result', value: test, last: true } : { type: 'refusal', message, last: true });
    exitProcess(0);
  },
  watchdog ? Number(watchdog) : undefined,
);
let search = new AbortController();

async function answer(request: Exclude<Request, { type: 'stop' }>): Promise<TestEntry[] | TestReport> {
  if (request.type === 'replay') return host.replay(request.path, parseTrace(request.traceText, 'A trace'), 'capture');
  if (request.type === 'load') {
    const unmute = request.mute ? muteStreams() : undefined;
    return host.load(request.path).finally(unmute);
  }
  search = new AbortController();
  return host.search(request.job, {
    signal: search.signal,
    onProgress: (progress) => send({ type: 'progress', progress }),
  });
}

process.on('message', (request: Request) => {
  if (request.type === 'stop') return search.abort();
  // With the channel idle, a module that waits for nothing drains the event loop, and the guard can say so.
  process.channel?.unref();
  answer(request)
    .then(
      (value): Reply => ({ type: 'result', value }),
      (error: Error): Reply => ({ type: 'refusal', message: error.message }),
    )
    .then((reply) => {
      process.channel?.ref();
      send(reply);
    });
});
process.on('disconnect', () => exitProcess(0));
// A terminal sends Ctrl-C to every process of the group. The parent decides what follows.
process.on('SIGINT', () => {});
prepareLoading();

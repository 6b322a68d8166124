import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

type Write = (...args: unknown[]) => unknown;

/** Loggers such as pino write to the descriptor, not to `process.stdout`. */
const DESCRIPTOR_WRITERS = ['write', 'writeSync', 'writev', 'writevSync', 'writeFileSync'] as const;

/** Makes every write complete before it returns, so that nothing is lost when the process exits. */
export function blockOnWrites(): void {
  for (const stream of [process.stdout, process.stderr]) {
    (stream as { _handle?: { setBlocking?: (blocking: boolean) => void } })._handle?.setBlocking?.(true);
    // A reader that has gone, as `head` does, changes nothing about the outcome.
    stream.on('error', () => {});
  }
}

/** Drops what is written to standard output and standard error, until the returned function is called. */
export function muteStreams(): () => void {
  const undo = [process.stdout, process.stderr].map((stream) => {
    const { write } = stream;
    stream.write = (...args: unknown[]) => {
      const done = args.at(-1);
      if (typeof done === 'function') process.nextTick(done);
      return true;
    };
    return () => (stream.write = write);
  });
  return () => undo.forEach((each) => each());
}

/** For good, sends what is written to standard output to standard error instead. */
export function divertStdout(): void {
  process.stdout.write = process.stderr.write.bind(process.stderr);
  const writers = fs as unknown as Record<string, Write>;
  for (const name of DESCRIPTOR_WRITERS) {
    writers[name] = new Proxy(writers[name], {
      apply: (write, self, [target, ...rest]) => write.call(self, target === 1 ? 2 : target, ...rest),
    });
  }
  syncBuiltinESMExports();
}

import { format, inspect } from 'node:util';
import { current, uncontrolled } from './current.js';
import type { Iteration } from './iteration.js';
import { type AnyFunction, patchForNow } from './shims/patch.js';

const CONSOLE_METHODS = ['log', 'info', 'debug', 'warn', 'error', 'trace', 'dir', 'table'] as const;

/** Records a line if the story is wanted, and returns whether it should be printed too. */
function capture(iteration: Iteration, text: () => string): boolean {
  if (iteration.session.output !== 'drop') iteration.recorder?.log(text());
  return iteration.session.output === 'show' && iteration.recorder === null;
}

/** Until the returned function is called, what an iteration prints goes to its story instead. */
export function interceptOutput(): () => void {
  // Jest and Vitest bring a console that does not write to the streams, so both levels are needed.
  const undo = CONSOLE_METHODS.map((name) =>
    patchForNow(console, name, (print: AnyFunction) => {
      return function (...args: unknown[]) {
        const { iteration } = current;
        const text = (): string => (name === 'dir' || name === 'table' ? inspect(args[0]) : format(...args));
        if (iteration === null || capture(iteration, text)) print.apply(this, args);
      };
    }),
  );
  for (const stream of [process.stdout, process.stderr]) {
    undo.push(
      patchForNow(stream, 'write', (write: AnyFunction) => {
        return function (chunk: string | Uint8Array, ...rest: unknown[]) {
          const { iteration } = current;
          if (iteration === null) return write.call(this, chunk, ...rest);
          if (
            capture(iteration, () =>
              Buffer.from(chunk)
                .toString()
                .replace(/\r?\n$/, ''),
            )
          ) {
            // The real write may need real timers and I/O.
            uncontrolled(() => write.call(this, chunk, typeof rest[0] === 'string' ? rest[0] : undefined));
          }
          const done = rest.at(-1);
          if (typeof done === 'function') process.nextTick(done);
          return true;
        };
      }),
    );
  }
  return () => undo.forEach((each) => each());
}

import type { AssertionError } from 'node:assert';
import type { Frame } from './activity.js';
import type { Site } from './site.js';
import { placesOf } from './stack.js';
import type { Place } from './story.js';
import { readLines } from './text-file.js';

const LONGEST_CALL = 32;
const LONGEST_ASSERTION = 200;

/** Reads calls out of the user's source, since `transfer('ann', 'bob')` tells more than `transfer() #2`. */
export class CallTexts {
  private readonly files = new Map<string, string[]>();
  private readonly callers = new Map<Site, Map<Frame, Place | undefined>>();

  /** `stacks` holds the stack at the start of each frame, where one was taken. */
  constructor(private readonly stacks: Map<Frame, object | undefined>) {}

  /** The text of the call that began the frame, if it is short and can be told from the others on its line. */
  of(frame: Frame): string | undefined {
    const callers = this.callersOf(frame.site);
    const place = callers.get(frame);
    if (place === undefined) return undefined;
    // Rewriting keeps lines but moves columns, so the calls on one line are matched by their order.
    const onLine = [...callers.values()].filter((other) => other?.line === place.line && other.file === place.file);
    const columns = [...new Set(onLine.map((other) => other!.column))].sort((a, b) => a - b);
    const calls = callsIn(this.linesOf(place.file)[place.line - 1] ?? '', frame.site.name.split('.').at(-1)!);
    return calls.length === columns.length ? calls[columns.indexOf(place.column)] : undefined;
  }

  private callersOf(site: Site): Map<Frame, Place | undefined> {
    if (!this.callers.has(site)) {
      const own = [...this.stacks].filter(([frame, stack]) => frame.site === site && stack !== undefined);
      // The first place on a stack is the function itself.
      this.callers.set(site, new Map(own.map(([frame, stack]) => [frame, placesOf(stack)[1]])));
    }
    return this.callers.get(site)!;
  }

  private linesOf(file: string): string[] {
    if (!this.files.has(file)) this.files.set(file, readLines(file));
    return this.files.get(file)!;
  }
}

/**
 * `assert.ok(x)` quotes itself by reading the file at its line and column, which rewriting has moved, so it may quote
 * something else. This is the message with the right quotation, or undefined for any other error.
 */
export function falsyValueMessage(error: unknown): string | undefined {
  const { generatedMessage, operator, expected } = Object(error) as AssertionError;
  const place = generatedMessage && operator === '==' && expected === true ? placesOf(error)[0] : undefined;
  if (place === undefined) return undefined;
  const line = readLines(place.file)[place.line - 1] ?? '';
  const calls = ['assert', 'assert.ok'].flatMap((name) => callsIn(line, name, LONGEST_ASSERTION));
  const quotation = calls.length === 1 && calls[0] !== undefined ? `:\n\n  ${calls[0]}` : '';
  return `The expression evaluated to a falsy value${quotation}`;
}

/** The calls of `name` on a line; undefined for one that is too long, or goes on in the next line. */
function callsIn(line: string, name: string, longest = LONGEST_CALL): (string | undefined)[] {
  const calls: (string | undefined)[] = [];
  for (let start = line.indexOf(`${name}(`); start >= 0; start = line.indexOf(`${name}(`, start + 1)) {
    if (/[\w$]/.test(line[start - 1] ?? '')) continue;
    let end = start + name.length + 1;
    let depth = 1;
    for (; depth > 0 && end < Math.min(line.length, start + longest); end++) {
      depth += Number(line[end] === '(') - Number(line[end] === ')');
    }
    calls.push(depth === 0 ? line.slice(start, end) : undefined);
  }
  return calls;
}

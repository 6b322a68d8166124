import { inspect } from 'node:util';
import { isUserPlace, placesOf } from './stack.js';
import type { BugKind, Place } from './story.js';

/** What ended a failing iteration. */
export class Bug {
  constructor(
    readonly kind: BugKind,
    public message: string,
    /** What was thrown, or any object whose `stack` shows where the bug was seen. */
    readonly error?: unknown,
  ) {}

  /** For a value that the test or one of its callbacks threw. */
  static thrown(error: unknown): Bug {
    return new Bug(isAssertion(error) ? 'assertion' : 'exception', messageOf(error), error);
  }

  get stack(): Place[] {
    return placesOf(this.error);
  }

  get place(): Place | undefined {
    const { stack } = this;
    return stack.find(isUserPlace) ?? stack[0];
  }

  /** Equal for two sightings of one bug, even if the values in their messages differ. */
  get identity(): string {
    if (this.kind === 'deadlock' || this.kind === 'livelock') return this.kind;
    const [place] = this.stack;
    // An error from Node's own I/O has no place, and its message holds paths and ports that change between runs.
    const { code, syscall } = Object(this.error) as NodeJS.ErrnoException;
    const what = place
      ? `${place.file}:${place.line}`
      : syscall
        ? `${syscall} ${code}`
        : this.message.replace(/\d+/g, '0');
    return `${this.kind} ${what}`;
  }
}

function isAssertion(error: unknown): boolean {
  if (typeof error !== 'object' || error === null) return false;
  const { name, code } = error as NodeJS.ErrnoException;
  // Jest marks the errors of `expect` by `matcherResult` alone.
  return code === 'ERR_ASSERTION' || /Assert(ion)?Error$/.test(String(name)) || 'matcherResult' in error;
}

export function messageOf(error: unknown): string {
  if (typeof error === 'string') return error;
  const { name, message } = Object(error) as Partial<Error>;
  if (typeof message !== 'string') return inspect(error);
  if (message === '') return String(name ?? 'Error');
  const plain = name === undefined || name === 'Error' || isAssertion(error);
  return (plain ? message : `${name}: ${message}`).trimEnd();
}

import { isAbsolute, relative } from 'node:path';

const CODE = 'HEDDLE_REWRITE';

/** Input that cannot be rewritten. The message has the cause and the place, and is ready to print. */
export class RewriteError extends Error {
  override readonly name = 'RewriteError';
  readonly code = CODE;

  constructor(message: string) {
    super(message);
    // The frames would be Heddle's own, which tell the user nothing.
    this.stack = `${this.name}: ${message}`;
  }

  /** An error that comes from Node's loader thread keeps its properties but not its class. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return (value as { code?: unknown } | null | undefined)?.code === CODE;
  }
}

/** A path as a message shows it: short if it is below the working folder. */
export function shown(path: string): string {
  const short = relative(process.cwd(), path);
  return short.startsWith('..') || isAbsolute(short) ? path : short || '.';
}

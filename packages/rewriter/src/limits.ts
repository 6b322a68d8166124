import { RewriteError, shown } from './rewrite-error.js';

/** The syntax tree of minified code takes some 90 times the file's size, and has to fit a default heap of 4 GB. */
const MAX_MEGABYTES = 32;

export function checkSize(filename: string, size: number): void {
  const megabytes = size / 2 ** 20;
  if (megabytes <= MAX_MEGABYTES) return;
  throw new RewriteError(
    `${shown(filename)} is too large to rewrite: ${megabytes.toFixed(1)} MB, and the limit is ${MAX_MEGABYTES} MB. ` +
      'Test the files that it was built from.',
  );
}

interface ParseError extends Error {
  loc?: { line: number; column: number };
}

/** Runs a step that parses or walks a file, and puts what goes wrong in the user's terms. */
export function explainingFailure<T>(filename: string, step: () => T): T {
  try {
    return step();
  } catch (thrown) {
    if (thrown instanceof RewriteError) throw thrown;
    const { message, loc } = thrown as ParseError;
    if (message.includes('Maximum call stack size exceeded')) {
      throw new RewriteError(
        `${shown(filename)} is too deeply nested to rewrite: the limit is about 200 levels of functions, or 400 of brackets.`,
      );
    }
    const place = loc ? `:${loc.line}:${loc.column + 1}` : '';
    const cause = message.replace(`${filename}: `, '').replace(/ \(\d+:\d+\)$|\n[^]*/gm, '');
    throw new RewriteError(
      `${shown(filename)}${place}: ${cause.replace(/^This experimental syntax.*/, 'Unexpected token')}`,
    );
  }
}

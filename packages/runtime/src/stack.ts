import { findSourceMap, type SourceMapping } from 'node:module';
import { isAbsolute, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Place } from './story.js';

const OWN_PACKAGES = join(__dirname, '..', '..') + sep;
const FRAME = /^\s*at (?:async )?(?:.*? \()?((?:file:\/\/|[A-Za-z]:[\\/]|\/).*?):(\d+):(\d+)\)?$/;

function toPath(file: string): string {
  return file.startsWith('file://') ? fileURLToPath(file) : file;
}

function isOwn(path: string): boolean {
  return path.startsWith(OWN_PACKAGES) && path.slice(OWN_PACKAGES.length).split(sep)[1] === 'dist';
}

export function placeAt(path: string, line: number, column: number): Place {
  const file = isAbsolute(path) ? relative(process.cwd(), path) : path;
  return { file: file.split(sep).join('/'), line, column };
}

export function isUserPlace(place: Place): boolean {
  return !place.file.split('/').includes('node_modules');
}

function originalPlace(path: string, line: number, column: number): Place {
  // With source maps switched on, Node has mapped the stack already.
  const map = process.sourceMapsEnabled ? undefined : findSourceMap(path);
  const entry = map?.findEntry(line - 1, column - 1) as SourceMapping | undefined;
  if (entry?.originalSource === undefined) return placeAt(path, line, column);
  return placeAt(toPath(entry.originalSource), entry.originalLine + 1, entry.originalColumn + 1);
}

/** The frames of an error's stack, innermost first, without Node's and Heddle's own. */
export function placesOf(error: unknown): Place[] {
  const stack = (error as { stack?: unknown } | null | undefined)?.stack;
  if (typeof stack !== 'string') return [];
  const places: Place[] = [];
  for (const text of stack.split('\n')) {
    const match = FRAME.exec(text);
    if (match === null || isOwn(toPath(match[1]))) continue;
    places.push(originalPlace(toPath(match[1]), Number(match[2]), Number(match[3])));
  }
  return places;
}

/** An object whose `stack` is the present one, deep enough to reach through a library to the user's code. */
export function captureStack(): { stack?: string } {
  const limit = Error.stackTraceLimit;
  const holder = {};
  Error.stackTraceLimit = 50;
  Error.captureStackTrace(holder);
  Error.stackTraceLimit = limit;
  return holder;
}

/** The innermost line of the user's own code on the stack. Costs some 20 µs, so keep it out of the search. */
export function callerPlace(): Place | undefined {
  return placesOf(captureStack()).find(isUserPlace);
}

/** The file, as Node loaded it, that called into Heddle. */
export function callerFile(): string | undefined {
  const { prepareStackTrace, stackTraceLimit } = Error;
  Error.prepareStackTrace = (_, frames) => frames;
  Error.stackTraceLimit = 10;
  const frames = new Error().stack as unknown as NodeJS.CallSite[];
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  return frames.map((frame) => toPath(frame.getFileName() ?? '')).find((path) => path !== '' && !isOwn(path));
}

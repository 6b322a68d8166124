import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { decodeText } from '../../runtime/dist/index.js';
import { parseTrace, type Trace, TraceError } from './trace.js';

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

export function readTrace(path: string): Trace {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new TraceError(`Cannot read the trace ${path}: ${REASONS[code] ?? message}.`);
  }
  return parseTrace(decodeText(bytes), path);
}

/** Finds the trace's test file, also after the project has moved, or the trace has been copied out of it. */
export function testFileOf(trace: Trace, tracePath: string): string | undefined {
  const folder = dirname(resolve(tracePath));
  const roots = [...(trace.root === undefined ? [] : [resolve(folder, trace.root)]), process.cwd()];
  for (let above = folder; above !== dirname(above); above = dirname(above)) roots.push(above);
  return roots.map((root) => resolve(root, trace.file)).find((path) => existsSync(path));
}

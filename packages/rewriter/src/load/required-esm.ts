import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readText } from '../source-text.js';
import { loadJavaScript, type Warn } from './compile.js';

const { mkdtempSync, openSync, rmSync, writeFileSync } = fs;

/**
 * Without `module.registerHooks`, the imports of an ES module that is loaded by `require` pass through no hook, and
 * would run unexplored. Node opens them with the public `fs.openSync`, so for as long as `load` runs, that hands
 * Node's loader, and no other caller, a rewritten copy.
 */
export function rewritingImports<T>(warn: Warn, load: () => T): T {
  const outer = fs.openSync;
  let folder: string | undefined;
  let copies = 0;
  const open: typeof fs.openSync = (path, ...rest) => {
    if (!(path instanceof URL) || !/\.m?js$/.test(path.pathname) || !isCalledByLoader(open))
      return outer(path, ...rest);
    const filename = fileURLToPath(path);
    const copy = join((folder ??= mkdtempSync(join(tmpdir(), 'heddle-'))), String(copies++));
    writeFileSync(copy, loadJavaScript(readText(filename), filename, warn));
    return openSync(copy, 'r');
  };
  fs.openSync = open;
  try {
    return load();
  } finally {
    if (fs.openSync === open) fs.openSync = outer;
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}

function isCalledByLoader(open: typeof fs.openSync): boolean {
  const { stackTraceLimit, prepareStackTrace } = Error;
  const holder: { stack?: NodeJS.CallSite[] } = {};
  Object.assign(Error, { stackTraceLimit: 2, prepareStackTrace: (_: Error, frames: NodeJS.CallSite[]) => frames });
  Error.captureStackTrace(holder, open);
  const caller = holder.stack?.[1]?.getFileName();
  Object.assign(Error, { stackTraceLimit, prepareStackTrace });
  return caller === 'node:internal/modules/esm/load';
}

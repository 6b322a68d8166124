import { readFileSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { dirname, join, sep } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { Script } from 'node:vm';
import { writeWhole } from '../whole-file.js';
import { digest, entryPath } from './cache.js';
import { HEDDLE_ROOT } from './tooling.js';

const PACKAGES = join(HEDDLE_ROOT, 'packages') + sep;
const DIGEST_LENGTH = 64;

/** V8's compiled code by file. V8 checks only the length of the source, so the text is kept to compare. */
type Compiled = Map<string, { source: string; data: Buffer }>;

const loader = Module as unknown as {
  prototype: { _compile(this: NodeJS.Module, source: string, filename: string, ...rest: unknown[]): unknown };
  _resolveFilename(request: string, parent: NodeJS.Module | undefined, ...rest: unknown[]): string;
};

function isBuilt(path: string | undefined): boolean {
  return path !== undefined && path.startsWith(PACKAGES) && path.slice(PACKAGES.length).split(sep)[1] === 'dist';
}

function read(path: string): Compiled {
  try {
    const entry = readFileSync(path);
    const body = entry.subarray(DIGEST_LENGTH);
    if (entry.toString('latin1', 0, DIGEST_LENGTH) === digest(body)) return deserialize(body);
  } catch {}
  return new Map();
}

/**
 * Heddle is some two hundred small modules, and finding and compiling them would be half of a short run. They name each
 * other by exact paths, which need no search, and what V8 compiles in one run is kept for the next.
 */
export function speedUpOwnCode(): void {
  const { _resolveFilename: resolveFilename } = loader;
  loader._resolveFilename = function (request, parent, ...rest) {
    const isExact = request.startsWith('.') && request.endsWith('.js') && isBuilt(parent?.path);
    return isExact ? join(parent!.path, request) : resolveFilename.call(this, request, parent, ...rest);
  };

  const path = entryPath(['compiled', process.version, process.arch, ...process.execArgv].join(' '));
  if (path === undefined) return;
  const compiled = read(path);
  const missed = new Map<string, { source: string; script: Script }>();
  const { _compile: compile } = loader.prototype;
  loader.prototype._compile = function (source, filename, ...rest) {
    // A plain script cannot `import()`.
    if (!isBuilt(filename) || source.includes('import(')) return compile.call(this, source, filename, ...rest);
    const known = compiled.get(filename);
    const cachedData = known?.source === source ? known.data : undefined;
    const script = new Script(Module.wrap(source), { filename, cachedData });
    if (cachedData === undefined || script.cachedDataRejected) missed.set(filename, { source, script });
    return script
      .runInThisContext()
      .call(this.exports, this.exports, createRequire(filename), this, filename, dirname(filename));
  };

  // Only now do the scripts hold the functions that were compiled on their first call.
  process.on('exit', () => {
    if (missed.size === 0) return;
    try {
      for (const [file, { source, script }] of missed) compiled.set(file, { source, data: script.createCachedData() });
      const body = serialize(compiled);
      writeWhole(path, Buffer.concat([Buffer.from(digest(body)), body]), 0o600);
    } catch {
      // A full or read-only disk costs only time.
    }
  });
}

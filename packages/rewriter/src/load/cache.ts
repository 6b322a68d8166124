import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { ensureFolder, writeWhole } from '../whole-file.js';
import { HEDDLE_ROOT } from './tooling.js';

// Taken now, since a file may be loaded in the middle of a test, when `fs` is under the test's control.
const { lstatSync, readdirSync, readFileSync, unlinkSync, utimesSync } = fs;
const startedAt = Date.now();

const DAY_MS = 24 * 60 * 60 * 1000;
const UNUSED_DAYS = 30;
const ENTRY_NAME = /^[0-9a-f]{64}(\.[\d-]+\.tmp)?$/;

let folder: string | null | undefined;
let toolDigest: string | undefined;
let hasWritten = false;

export function digest(...parts: (string | Buffer)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex');
}

/** What is in the cache gets run, so a folder that anyone else can write to is no use. */
function isPrivate(path: string): boolean {
  try {
    ensureFolder(path, 0o700);
    const stats = lstatSync(path);
    return stats.isDirectory() && (!process.getuid || (stats.uid === process.getuid() && (stats.mode & 0o077) === 0));
  } catch {
    return false;
  }
}

function findFolder(): string | null {
  const { HEDDLE_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const candidates = HEDDLE_CACHE_DIR
    ? [join(HEDDLE_CACHE_DIR, 'rewritten')]
    : [
        join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), '.cache'), 'heddle', 'rewritten'),
        join(tmpdir(), `heddle-rewritten-${process.getuid?.() ?? 0}`),
      ];
  return candidates.find(isPrivate) ?? null;
}

/** The rewriter's own code and the version of its parser, so that no upgrade or rebuild leaves an entry stale. */
function digestOfTool(): string {
  const own = [join(__dirname, '..', '..', '..', 'babel-plugin', 'dist'), join(__dirname, '..'), __dirname].flatMap(
    (dist) => readdirSync(dist).flatMap((name) => (name.endsWith('.js') ? [join(dist, name)] : [])),
  );
  const parser = require.resolve('@babel/parser/package.json');
  return digest(...[...own, parser].map((path) => readFileSync(path)));
}

let compilerVersions: string | undefined;

/** The versions of the packages that compile TypeScript, as an input of what they compile. */
export function versionsOfCompilers(): string {
  return (compilerVersions ??= Object.keys(require(join(HEDDLE_ROOT, 'package.json')).dependencies)
    .filter((name) => /^(@babel\/(core|plugin-)|babel-plugin-)/.test(name))
    .map((name) => require(`${name}/package.json`).version)
    .join());
}

/** Once a day at most, drops the entries that have not been read for a month, as those of deleted projects. */
function prune(path: string): void {
  const stamp = join(path, 'pruned');
  if (startedAt - (lstatSync(stamp, { throwIfNoEntry: false })?.mtimeMs ?? 0) < DAY_MS) return;
  writeWhole(stamp, '', 0o600);
  utimesSync(stamp, startedAt / 1000, startedAt / 1000);
  for (const name of readdirSync(path).filter((name) => ENTRY_NAME.test(name))) {
    const { atimeMs, mtimeMs } = lstatSync(join(path, name));
    if (startedAt - Math.max(atimeMs, mtimeMs) > UNUSED_DAYS * DAY_MS) unlinkSync(join(path, name));
  }
}

/** Where the entry for `name` is kept, if there is a private folder to keep it in. */
export function entryPath(name: string): string | undefined {
  if (folder === undefined) folder = findFolder();
  return folder === null ? undefined : join(folder, digest(__dirname, name));
}

/**
 * The result of `compute`, which must depend on `inputs` alone. There is one entry for each `name`, and its first line
 * is a digest of the inputs and of the rest: an entry that is stale, cut or damaged is just a miss.
 */
export function cached(name: string, inputs: string[], compute: () => string): string {
  const path = entryPath(name);
  if (path === undefined) return compute();
  const key = digest((toolDigest ??= digestOfTool()), name, ...inputs);
  try {
    const entry = readFileSync(path, 'utf8');
    const result = entry.slice(key.length + 1);
    if (entry.startsWith(digest(key, result))) return result;
  } catch {}

  const result = compute();
  try {
    writeWhole(path, `${digest(key, result)}\n${result}`, 0o600);
    if (!hasWritten) prune(folder!);
    hasWritten = true;
  } catch {
    // A full or read-only disk costs only time.
  }
  return result;
}

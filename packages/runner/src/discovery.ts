import { readdirSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { didYouMean, UsageError } from '../../explorer/dist/index.js';
import { shownPath, statOf } from './paths.js';

const SCRIPT = /\.[cm]?[jt]sx?$/;
const DECLARATION = /\.d\.[cm]?ts$/;
const TESTS_IN_A_FOLDER = '**/{*.,}{test,spec}.{js,mjs,cjs,ts,mts,cts}';

function fastGlob(): typeof import('fast-glob') {
  return require('fast-glob');
}

/** The files that a glob matches, as absolute paths in a stable order. */
export function matchFiles(glob: string, cwd: string, excluded: string[] = []): string[] {
  // What is installed is entered only when the glob asks for it.
  const ignore = glob.includes('node_modules') ? excluded : ['**/node_modules/**', ...excluded];
  return fastGlob()
    .sync(glob, { cwd, ignore, suppressErrors: true })
    .sort()
    .map((path) => resolve(cwd, path));
}

function missing(path: string): UsageError {
  const folder = dirname(path);
  const neighbours = statOf(folder)?.isDirectory() ? readdirSync(folder).filter((name) => SCRIPT.test(name)) : [];
  const hint = didYouMean(basename(path), neighbours);
  return new UsageError(`Cannot read ${shownPath(path)}: there is no such file.${hint}`);
}

/** Turns files, folders and globs into the absolute paths of test files. A pattern that starts with `!` takes files away. */
export function findTestFiles(patterns: string[], cwd = process.cwd()): string[] {
  const slashed = (pattern: string): string => pattern.replaceAll('\\', '/');
  const excluded = patterns.filter((pattern) => pattern.startsWith('!')).map((pattern) => slashed(pattern.slice(1)));
  const files = new Set<string>();
  for (const pattern of patterns.filter((each) => !each.startsWith('!'))) {
    // A path that exists is never a glob, whatever its characters.
    const path = [pattern, slashed(pattern)].map((each) => resolve(cwd, each)).find(statOf);
    if (path !== undefined && !statOf(path)!.isDirectory()) {
      if (!SCRIPT.test(path)) throw new UsageError(`${shownPath(path)} is not a JavaScript or TypeScript file.`);
      files.add(path);
      continue;
    }
    if (path === undefined && !fastGlob().isDynamicPattern(slashed(pattern))) throw missing(resolve(cwd, pattern));
    const glob =
      path === undefined
        ? slashed(pattern)
        : `${fastGlob().convertPathToPattern(shownPath(path, cwd))}/${TESTS_IN_A_FOLDER}`;
    const matches = matchFiles(glob, cwd, excluded).filter((each) => SCRIPT.test(each) && !DECLARATION.test(each));
    if (matches.length === 0) {
      throw new UsageError(
        path === undefined
          ? `No JavaScript or TypeScript file matches ${pattern}.`
          : `The folder ${shownPath(path)} holds no file named like *.test.js or *.spec.ts. Give files or a glob.`,
      );
    }
    for (const match of matches) files.add(match);
  }
  if (files.size === 0) throw new UsageError('Give at least one test file, folder or glob.');
  return [...files];
}

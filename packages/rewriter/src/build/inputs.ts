import { existsSync, statSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import glob from 'fast-glob';
import picomatch from 'picomatch';
import { RewriteError, shown } from '../rewrite-error.js';
import { readText } from '../source-text.js';
import { isFolder, isJavaScript, isWithin, realPath, withSlashes } from './paths.js';

/** A file, a folder, or a glob's matches. */
export interface Input {
  /** The folder that its files are laid out from. */
  root: string;
  /** Whether the other files in `root` are copied along. */
  whole: boolean;
  /** The files to rewrite; undefined for all in `root`. */
  files?: Set<string>;
}

const OWN_OUTPUT = ['**/node_modules/**', '**/*.heddle/**', '**/*.heddle.{js,cjs,mjs}'];

/** A name that exists is taken as it is, even if it looks like a glob. Backslashes part folders on every system. */
function existing(name: string, cwd: string): string | undefined {
  return [resolve(cwd, name), resolve(cwd, withSlashes(name))].find(existsSync);
}

export function readInput(name: string, cwd: string): Input {
  const path = existing(name, cwd);
  if (path === undefined) return readGlob(withSlashes(name), cwd);
  if (isFolder(path)) return { root: realPath(path), whole: true };
  if (!isJavaScript(path) || !statSync(path).isFile()) {
    const advice = /\.[cm]?tsx?$/.test(path)
      ? 'Rewrite what tsc makes of it, or pass it to heddle test, which compiles TypeScript as it loads.'
      : 'Only .js, .cjs and .mjs files can be rewritten.';
    throw new RewriteError(`${shown(path)} is not a JavaScript file. ${advice}`);
  }
  if (readText(path).trim() === '') throw new RewriteError(`${shown(path)} is empty, so there is nothing to rewrite.`);
  const file = realPath(path);
  return { root: dirname(file), whole: false, files: new Set([file]) };
}

function readGlob(pattern: string, cwd: string): Input {
  const { base, glob: rest, isGlob } = picomatch.scan(pattern);
  if (!isGlob) throw new RewriteError(`${shown(resolve(cwd, pattern))} does not exist.`);
  const root = realPath(resolve(cwd, base));
  const matches = isFolder(root) ? glob.sync(rest, { cwd: root, ignore: OWN_OUTPUT, followSymbolicLinks: false }) : [];
  const files = matches.filter(isJavaScript).map((match) => resolve(root, match));
  if (files.length === 0) throw new RewriteError(`${pattern} matches no JavaScript file in ${cwd}.`);
  // `*.js` is a list of files; it is no reason to copy the whole project.
  return { root, whole: !isWithin(root, cwd), files: new Set(files) };
}

/** Tests a path against files, folders and globs. A glob without a slash matches a file's name at any depth. */
export function matcher(patterns: readonly string[], cwd: string): (path: string) => boolean {
  const tests = patterns.map((pattern) => {
    const path = existing(pattern, cwd);
    if (path !== undefined) return (file: string) => isWithin(realPath(path), file);
    const text = withSlashes(pattern).replace(/\/$/, '');
    const { base, glob: rest } = picomatch.scan(text);
    const [folder, within] = text.includes('/') ? [realPath(resolve(cwd, base)), rest || '**'] : [cwd, `**/${text}`];
    const matches = picomatch([within, `${within}/**`], { dot: true });
    return (file: string) => isWithin(folder, file) && matches(withSlashes(relative(folder, file)));
  });
  return (path) => tests.some((test) => test(path));
}

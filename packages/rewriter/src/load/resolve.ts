import { realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { projectOf } from '../tsconfig.js';
import { isTypeScript } from './compile.js';
import { HEDDLE_ROOT } from './tooling.js';

/** The file of this copy of Heddle that `heddle` or `heddle/...` names. */
export function resolveHeddle(specifier: string): string | undefined {
  if (specifier !== 'heddle' && !specifier.startsWith('heddle/')) return undefined;
  const { exports } = require(join(HEDDLE_ROOT, 'package.json')) as { exports: Record<string, string | undefined> };
  const target = exports[specifier.replace('heddle', '.')];
  return target && join(HEDDLE_ROOT, target);
}

function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() === true;
  } catch {
    return false;
  }
}

function fileFor(path: string): string | undefined {
  const bare = ['.ts', '.js', '/index.ts', '/index.js'].map((ending) => path + ending);
  const found = [path.replace(/\.([cm]?)js$/, '.$1ts'), path, ...bare].find(isFile);
  return found && realpathSync(found);
}

const isPath = (specifier: string): boolean => /^\.\.?(\/|$)/.test(specifier) || isAbsolute(specifier);

/** What tsc finds for an import in a TypeScript file: `./x.js` is x.ts, endings are optional, and `paths` apply. */
export function resolveAsTypeScript(specifier: string, parent: string): string | undefined {
  if (isPath(specifier)) return fileFor(resolve(dirname(parent), specifier));
  if (/^[a-z]+:/.test(specifier)) return undefined;
  return projectOf(parent).candidates(specifier).map(fileFor).find(Boolean);
}

/** For an import in a JavaScript file that Node could not find: the TypeScript file that has not been built yet. */
export function resolveToUnbuilt(specifier: string, parent: string): string | undefined {
  const found = isPath(specifier) ? fileFor(resolve(dirname(parent), specifier)) : undefined;
  return found && isTypeScript(found) ? found : undefined;
}

import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';

export const isJavaScript = (path: string): boolean => /\.[cm]?js$/.test(path);
export const withSlashes = (path: string): string => path.replaceAll('\\', '/');
export const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

export function commonFolder(folders: string[]): string {
  return folders.reduce((common, folder) => {
    while (!isWithin(common, folder) && common !== dirname(common)) common = dirname(common);
    return common;
  });
}

/** A path with its links followed, as far as it exists. */
export function realPath(path: string): string {
  if (existsSync(path)) return realpathSync(path);
  return path === dirname(path) ? path : join(realPath(dirname(path)), basename(path));
}

/** The first `name` that exists in the folder or above it. */
export function findUp(folder: string, name: string): string | undefined {
  if (existsSync(join(folder, name))) return join(folder, name);
  return folder === dirname(folder) ? undefined : findUp(dirname(folder), name);
}

/** The packages in a node_modules folder. */
export function packagesIn(folder: string): string[] {
  return readdirSync(folder).flatMap((name) =>
    name.startsWith('@') ? readdirSync(join(folder, name)).map((inner) => `${name}/${inner}`) : [name],
  );
}

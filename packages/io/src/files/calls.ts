import { basename } from 'node:path';
import { original } from '../../../runtime/dist/index.js';
import { binding, type Native } from '../bindings.js';

export const fs = binding('fs');

/** What a call does to the file that it names. */
export type Change = 'content' | 'status' | 'times' | 'create' | 'remove' | 'rename' | 'link' | 'open' | 'close';

export interface Call {
  /** The name that users know. */
  name: string;
  /** Whether its first argument is a descriptor rather than a path. */
  onDescriptor?: boolean;
  /** The index of the path that it changes, if not the first. */
  target?: number;
  change?: Change;
  /** Whether the asynchronous form has a result. */
  returns?: boolean;
  /** The result is an array that the next such call overwrites. */
  sharesResult?: boolean;
  /** The synchronous form writes its error into a last argument. */
  reportsInContext?: boolean;
  /** The index of an argument that only the native function checks, and that must lie between 0 and 7. */
  modeAt?: number;
}

const stat = { returns: true, sharesResult: true };
const read = { name: 'read', onDescriptor: true, returns: true };
const write = { name: 'write', onDescriptor: true, returns: true, change: 'content' } as const;

/** The native file functions, by their names in the binding. Not every version of Node has all of them. */
export const CALLS: Record<string, Call> = {
  access: { name: 'access', modeAt: 1 },
  chmod: { name: 'chmod', change: 'status' },
  chown: { name: 'chown', change: 'status' },
  close: { name: 'close', onDescriptor: true, change: 'close' },
  copyFile: { name: 'copyFile', target: 1, change: 'create', modeAt: 2 },
  fchmod: { name: 'chmod', onDescriptor: true, change: 'status' },
  fchown: { name: 'chown', onDescriptor: true, change: 'status' },
  fdatasync: { name: 'sync', onDescriptor: true },
  fstat: { name: 'stat', onDescriptor: true, ...stat },
  fsync: { name: 'sync', onDescriptor: true },
  ftruncate: { name: 'truncate', onDescriptor: true, change: 'content' },
  futimes: { name: 'utimes', onDescriptor: true, change: 'times' },
  lchown: { name: 'chown', change: 'status' },
  link: { name: 'link', target: 1, change: 'link' },
  lstat: { name: 'stat', ...stat },
  lutimes: { name: 'utimes', change: 'times' },
  mkdir: { name: 'mkdir', returns: true, change: 'create' },
  mkdtemp: { name: 'mkdtemp', returns: true, change: 'create' },
  open: { name: 'open', returns: true, change: 'open' },
  read,
  readBuffers: read,
  readdir: { name: 'readdir', returns: true },
  readlink: { name: 'readlink', returns: true },
  realpath: { name: 'realpath', returns: true },
  rename: { name: 'rename', target: 1, change: 'rename' },
  rmSync: { name: 'rm', change: 'remove' },
  rmdir: { name: 'rmdir', change: 'remove' },
  stat: { name: 'stat', ...stat },
  statfs: { name: 'statfs', ...stat },
  symlink: { name: 'symlink', target: 1, change: 'create' },
  unlink: { name: 'unlink', change: 'remove' },
  utimes: { name: 'utimes', change: 'times' },
  writeBuffer: { ...write, reportsInContext: true },
  writeBuffers: write,
  writeFileUtf8: { name: 'writeFile', change: 'open' },
  writeString: { ...write, reportsInContext: true },
};

/** The same functions as Node made them. */
export const nativeFs: Native = Object.fromEntries(
  Object.keys(CALLS).flatMap((key) => (key in fs ? [[key, original(fs[key])]] : [])),
);

export type Path = string | Uint8Array;

export function pathText(path: Path): string {
  return typeof path === 'string' ? path : Buffer.from(path).toString();
}

export function fileName(path: Path): string {
  return basename(pathText(path));
}

/** The fields of a file's status, valid until the next such call, or undefined if there is no such file. */
export function statusOf(file: Path | number, followLinks = true): Float64Array | undefined {
  try {
    return nativeFs[typeof file === 'number' ? 'fstat' : followLinks ? 'stat' : 'lstat'](file, false, undefined, false);
  } catch {
    return undefined;
  }
}

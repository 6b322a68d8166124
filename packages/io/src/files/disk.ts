import { constants } from 'node:fs';
import { dirname, sep } from 'node:path';
import type { Extension, Iteration } from '../../../runtime/dist/index.js';
import { type Call, CALLS, fileName, nativeFs, type Path, pathText, statusOf } from './calls.js';
import { closeLeftovers, opened, type Opened, use } from './descriptors.js';
import { noteCreated } from './leftovers.js';
import { FileTimes, identityOf, type Status, type TimeName } from './times.js';

const { O_CREAT, O_TRUNC, S_IFMT, S_IFIFO, S_IFSOCK, S_IFCHR } = constants;
const CONTENT: TimeName[] = ['mtime', 'ctime'];
/** How many characters `mkdtemp` adds. */
const RANDOM_LENGTH = 6;

/** Does an iteration's file calls on the real disk, at once, and keeps track of what they leave behind. */
export class Disk implements Extension {
  private readonly times: FileTimes;
  private readonly own = new Set<Opened>();
  /** What this iteration has created where it found a directory already. */
  private readonly roots: string[] = [];
  /** The names that `mkdtemp` has made. They come from the system, so that they never collide. */
  private readonly temporaryNames: string[] = [];

  constructor(private readonly iteration: Iteration) {
    this.times = new FileTimes(iteration);
  }

  /** Calls the synchronous form of the binding's function `key`. */
  perform(key: string, args: unknown[]): unknown {
    const call = CALLS[key];
    const target = args[call.target ?? 0] as Path | number;
    if (typeof target === 'number') use(target, this.iteration);
    if (call.change === 'open') return this.open(key, args);
    if (call.change === 'close') opened.delete(target as number);
    const replaces = key === 'copyFile' && statusOf(target) !== undefined;
    const result = nativeFs[key](...args);
    if (call.name === 'stat' && result !== undefined) this.times.correct(result as Status);
    else if (replaces) this.touch(target, CONTENT);
    else if (call.change !== undefined) this.changed(call, args, result);
    return result;
  }

  /** Closes `file` at the end, if the test has not. */
  hold(file: number | object, path: Path, close: () => void): Opened {
    const entry = { path, close, user: this.iteration };
    opened.set(file, entry);
    this.own.add(entry);
    return entry;
  }

  /** Whether the call could wait for another process, as on a pipe or a terminal, and so cannot be made at once. */
  mayBlock(call: Call, file: Path | number): boolean {
    if (call.name === 'open') return isStream(file);
    if (call.name !== 'read' && (call.name !== 'write' || file === 1 || file === 2)) return false;
    const entry = opened.get(file as number);
    return entry === undefined ? isStream(file) : entry.blocks === true;
  }

  /** A file's name for the report, the same in every replay. */
  nameOf(file: Path | number | object): string {
    const path = typeof file === 'string' || ArrayBuffer.isView(file) ? (file as Path) : opened.get(file)?.path;
    if (path !== undefined) return this.masked(fileName(path)).replace(/^(.{12}).{9,}(.{8})$/, '$1…$2');
    return ['stdin', 'stdout', 'stderr'][file as number] ?? 'a descriptor';
  }

  dispose(): void {
    const { bug } = this.iteration;
    if (bug !== null) bug.message = this.masked(bug.message);
    closeLeftovers(this.iteration, this.own);
  }

  private masked(text: string): string {
    const mask = (name: string): string => name.slice(0, -RANDOM_LENGTH) + 'X'.repeat(RANDOM_LENGTH);
    return this.temporaryNames.reduce((result, name) => result.replaceAll(name, mask(name)), text);
  }

  /** `open`, or `writeFileUtf8`, which opens, writes and closes. */
  private open(key: string, args: unknown[]): unknown {
    const file = args[0] as Path | number;
    const flags = args[key === 'open' ? 1 : 2] as number;
    const creates = typeof file !== 'number' && (flags & O_CREAT) !== 0 && statusOf(file) === undefined;
    const result = nativeFs[key](...args);
    if (key === 'open') this.hold(result, file as Path, () => nativeFs.close(result));
    if (creates) this.created(file, key === 'open' ? result : file);
    else if (key !== 'open' || (flags & O_TRUNC) !== 0) this.touch(key === 'open' ? result : file, CONTENT);
    return result;
  }

  private changed(call: Call, args: unknown[], result: unknown): void {
    const target = args[call.target ?? 0] as Path;
    switch (call.change) {
      case 'content':
        return this.touch(target, CONTENT);
      case 'status':
        return this.touch(target, ['ctime']);
      case 'times': {
        const identity = this.identityOf(target);
        return identity === undefined ? undefined : this.times.given(identity);
      }
      case 'create':
        if (call.name === 'mkdtemp') return this.madeTemporary(result as Path, args[1] as string | undefined);
        if (call.name !== 'mkdir' || args[2] !== true) return this.created(target);
        // A recursive mkdir gives the first directory that it made.
        if (result === undefined) return;
        this.created(result as string);
        return this.touch(target);
      case 'remove':
        return this.touchParent(target);
      case 'rename':
      case 'link':
        if (call.change === 'rename') this.touchParent(args[0] as Path);
        this.touchParent(target);
        return this.touch(target, ['ctime']);
    }
  }

  private madeTemporary(result: Path, encoding: string | undefined): void {
    const path = pathText(typeof result === 'string' ? Buffer.from(result, encoding as BufferEncoding) : result);
    this.temporaryNames.push(fileName(path));
    this.roots.push(path + sep);
    this.created(path + sep);
  }

  private created(path: Path, file: Path | number = path): void {
    this.touch(file);
    this.touchParent(path);
    const text = pathText(path);
    if (this.roots.some((root) => text.startsWith(root))) return;
    this.roots.push(text + sep);
    noteCreated(text, this.iteration);
  }

  private touchParent(path: Path): void {
    this.touch(dirname(pathText(path)), CONTENT);
  }

  private touch(file: Path | number, names?: TimeName[]): void {
    const identity = this.identityOf(file);
    if (identity !== undefined) this.times.touch(identity, names);
  }

  private identityOf(file: Path | number): string | undefined {
    const entry = typeof file === 'number' ? opened.get(file) : undefined;
    if (entry?.identity !== undefined) return entry.identity;
    const status = statusOf(file);
    const identity = status && identityOf(status);
    if (entry !== undefined) entry.identity = identity;
    return identity;
  }
}

function isStream(file: Path | number): boolean {
  const type = (statusOf(file)?.[1] ?? 0) & S_IFMT;
  if (type !== S_IFCHR) return type === S_IFIFO || type === S_IFSOCK;
  return typeof file === 'number' || !/^\/dev\/(null|zero|full|u?random|stdout|stderr)$/.test(pathText(file));
}

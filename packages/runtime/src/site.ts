import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { callerFile, placeAt } from './stack.js';
import type { Place } from './story.js';

export type SiteKind =
  | 'function'
  | 'generator'
  | 'stand-in'
  | 'plain-stand-in'
  | 'await'
  | 'yield'
  | 'timer'
  | 'sleep'
  | 'join'
  | 'handler'
  | 'import';

/** The tables in a rewritten file's header; see docs/rewritten-code.md. */
export interface FileTables {
  sources: [path: string, user: 0 | 1][];
  sites: [kind: SiteKind, source: number, line: number, column: number, name: string][];
  table: Site[] | null;
}

/** An original source file. */
export class Source {
  private resolved: string | undefined;

  constructor(
    private readonly path: string,
    /** The user's own code, as opposed to a dependency. */
    readonly user: boolean,
    /** The rewritten file, where a relative `path` is looked up from. */
    private readonly runningFile?: string,
  ) {}

  get file(): string {
    return (this.resolved ??= this.locate());
  }

  private locate(): string {
    if (isAbsolute(this.path) || this.runningFile === undefined) return this.path;
    for (let folder = dirname(this.runningFile); ; folder = dirname(folder)) {
      if (existsSync(join(folder, this.path))) return join(folder, this.path);
      if (folder === dirname(folder)) return this.path;
    }
  }
}

/** A place in the source that has a hook. There is one object for each, so it can carry what is known about it. */
export class Site {
  readonly isStandIn: boolean;
  /** What has been learned about a stand-in, and by which search; see stand-in.ts. */
  nature: 'unknown' | 'plain' | 'logic' = 'unknown';
  learnedBy: object | null = null;
  /** The serial number of the last iteration that delayed this stand-in. */
  delayedIn = 0;
  private known: { folder: string; place: Place } | null = null;

  constructor(
    readonly kind: SiteKind,
    readonly source: Source,
    readonly line: number,
    readonly column: number,
    readonly name: string,
  ) {
    this.isStandIn = kind === 'stand-in' || kind === 'plain-stand-in';
  }

  get place(): Place {
    const folder = process.cwd();
    // A long story asks for the same place at every step.
    if (this.known?.folder !== folder)
      this.known = { folder, place: placeAt(this.source.file, this.line, this.column) };
    return this.known.place;
  }
}

export function siteOf(file: FileTables, index: number): Site {
  return (file.table ?? buildTable(file))[index];
}

function buildTable(file: FileTables): Site[] {
  const runningFile = file.sources.every(([path]) => isAbsolute(path)) ? undefined : callerFile();
  const sources = file.sources.map(([path, user]) => new Source(path, user === 1, runningFile));
  return (file.table = file.sites.map(
    ([kind, source, line, column, name]) => new Site(kind, sources[source], line, column, name),
  ));
}

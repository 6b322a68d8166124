import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Node } from '@babel/types';
import type { SourceMapInput, TraceMap } from '@jridgewell/trace-mapping';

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

export interface SourceFile {
  /** An absolute path. */
  filename: string;
  code: string;
  /** The map from `code` to what it was compiled from. Its sources are relative to the file's folder, or absolute. */
  sourceMap?: object;
  /** The folder that the header's paths are relative to. They are absolute without one. */
  base?: string;
  /** The file is a dependency's, even if it is not under node_modules. */
  isDependency?: boolean;
}

interface Place {
  path: string;
  /** From 1. */
  line: number;
  /** From 0. */
  column: number;
  /** The source's name in the map, if the place came from one. */
  source?: string | null;
  name?: string | null;
}

const MAX_TEXT = 60;
const tracing = (): typeof import('@jridgewell/trace-mapping') => require('@jridgewell/trace-mapping');

const isInstalled = (path: string): boolean => /(^|[\\/])node_modules[\\/]/.test(path);

/** A file's sites, at their places in the original source. */
export class SiteTable {
  readonly sources: [path: string, own: 0 | 1][] = [];
  readonly sites: [kind: SiteKind, source: number, line: number, column: number, name: string][] = [];
  readonly #file: SourceFile;
  readonly #map: TraceMap | undefined;
  readonly #sourceIndexes = new Map<string, number>();
  readonly #paths = new Map<string, string>();
  readonly #lines = new Map<string, string[] | undefined>();

  constructor(file: SourceFile) {
    this.#file = file;
    try {
      const map = file.sourceMap && new (tracing().AnyMap)(file.sourceMap as SourceMapInput);
      if (map) tracing().decodedMappings(map);
      this.#map = map;
    } catch {
      // A broken map costs only the mapping.
    }
  }

  add(kind: SiteKind, node: Node, name: string): number {
    const { path, line, column } = this.#placeOf(node);
    let source = this.#sourceIndexes.get(path);
    if (source === undefined) {
      const { base } = this.#file;
      const shown = base === undefined ? path : relative(base, path).replaceAll(sep, '/');
      source = this.sources.push([shown, this.isOwn(node) ? 1 : 0]) - 1;
      this.#sourceIndexes.set(path, source);
    }
    return this.sites.push([kind, source, line, column + 1, name]) - 1;
  }

  /** Whether the node is the user's own code. A bundle holds both kinds. */
  isOwn(node: Node): boolean {
    const { isDependency, filename } = this.#file;
    return !isDependency && !isInstalled(filename) && !isInstalled(this.#placeOf(node).path);
  }

  /** An identifier's name before it was minified. */
  originalName(identifier: Node): string | undefined {
    return this.#placeOf(identifier).name ?? undefined;
  }

  /** An expression as its author wrote it, on one short line. */
  textOf(node: Node): string {
    const start = node.start ?? 0;
    const text =
      this.#originalText(node) ?? this.#file.code.slice(start, Math.min(node.end ?? 0, start + 4 * MAX_TEXT));
    const line = /[\n\t]/.test(text) ? text.replace(/\s*\n\s*(?=\.)/g, '').replace(/\s+/g, ' ') : text;
    return line.length > MAX_TEXT ? `${line.slice(0, MAX_TEXT - 1)}…` : line;
  }

  #originalText(node: Node): string | undefined {
    const { source, line, column } = this.#placeOf(node);
    if (!source) return undefined;
    if (!this.#lines.has(source)) {
      const content = tracing().sourceContentFor(this.#map!, source);
      this.#lines.set(source, typeof content === 'string' ? content.split(/\r?\n/) : undefined);
    }
    const rest = this.#lines.get(source)?.[line - 1]?.slice(column, column + 2 * MAX_TEXT);
    return (rest && leadingExpression(rest.replace(/^await /, ''))) || undefined;
  }

  #placeOf(node: Node): Place {
    const { line, column } = node.loc?.start ?? { line: 1, column: 0 };
    if (this.#map) {
      const { originalPositionFor, LEAST_UPPER_BOUND } = tracing();
      let found = originalPositionFor(this.#map, { line, column });
      if (found.source === null) found = originalPositionFor(this.#map, { line, column, bias: LEAST_UPPER_BOUND });
      if (found.source) return { ...found, path: this.#pathOf(found.source) };
    }
    return { path: this.#file.filename, line, column };
  }

  #pathOf(source: string): string {
    let path = this.#paths.get(source);
    if (path === undefined) this.#paths.set(source, (path = sourcePath(source, dirname(this.#file.filename))));
    return path;
  }
}

/** The file that an entry of a source map's `sources` names. */
export function sourcePath(source: string, folder: string): string {
  if (source.startsWith('file:///')) return fileURLToPath(source);
  // As in `webpack://app/./src/db.ts`.
  return resolve(folder, source.replace(/^[a-z][\w+.-]+:\/\/[^/]*\//, ''));
}

/** A map tells where an expression starts but not where it ends: take the text up to a separator outside brackets. */
function leadingExpression(text: string): string {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/(["'`])(?:\\.|(?!\1).)*\1|[()[\]{},; ]/g)) {
    if ('([{'.includes(token)) depth++;
    else if (')]}'.includes(token) && depth > 0) depth--;
    else if (depth === 0 && token.length === 1 && text.slice(0, index) !== 'new') {
      return text.slice(0, index);
    }
  }
  return depth > 0 ? `${text}…` : text;
}

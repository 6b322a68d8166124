import { AnyMap, decodedMappings, encodedMappings, TraceMap } from '@jridgewell/trace-mapping';
import type { SourceMapSegment } from '@jridgewell/trace-mapping';
import { sourcePath } from '../../babel-plugin/dist/index.js';
import type { MapText } from './source-text.js';
import type { Splice } from './text-edits.js';

/** A decoded source map whose sources are absolute paths. */
export interface SourceMap {
  version: 3;
  sources: string[];
  sourcesContent?: (string | null)[];
  names: string[];
  mappings: SourceMapSegment[][];
}

const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/g;

/** Undefined if the map is broken, which costs only the mapping. */
export function parseMap(text: MapText | undefined): SourceMap | undefined {
  if (text === undefined) return undefined;
  try {
    const map = new AnyMap(text.json);
    const root = map.sourceRoot ? map.sourceRoot.replace(/\/?$/, '/') : '';
    const sources = map.sources.map((source) => sourcePath(root + source!, text.folder));
    const mappings = decodedMappings(map) as SourceMapSegment[][];
    const names = map.names ?? [];
    const isSound = (segment: SourceMapSegment): boolean =>
      segment.length === 1 || (segment[1] in sources && segment[2] >= 0 && segment[3] >= 0);
    if (!map.sources.some(Boolean) || !mappings.every((line) => line.every(isSound))) return undefined;
    return { version: 3, sources, sourcesContent: map.sourcesContent, names, mappings };
  } catch {
    return undefined;
  }
}

/** Maps each word of a file to itself. */
export function identityMap(code: string, filename: string): SourceMap {
  const mappings = code
    .split(LINE_BREAK)
    .map((text, line) =>
      Array.from(text.matchAll(/[\w$]+/g), ({ index }): SourceMapSegment => [index, 0, line, index]),
    );
  return { version: 3, sources: [filename], names: [], mappings };
}

/** Moves a map's columns, in place, to where the splices have pushed the code. No line moves. */
export function shiftMap({ mappings }: SourceMap, code: string, splices: Splice[]): void {
  const breaks = new RegExp(LINE_BREAK);
  let next = 0;
  let lineStart = 0;
  for (const segments of mappings) {
    const lineEnd = breaks.test(code) ? breaks.lastIndex : Infinity;
    let shift = 0;
    for (const segment of segments) {
      const offset = Math.min(lineStart + segment[0], lineEnd - 1);
      for (; next < splices.length && splices[next].at <= offset - splices[next].removed; next++) {
        shift += splices[next].text.length - splices[next].removed;
      }
      segment[0] += shift;
    }
    while (next < splices.length && splices[next].at < lineEnd) next++;
    if (lineEnd === Infinity) return;
    lineStart = lineEnd;
  }
}

export function encodeMap(map: SourceMap, nameSource: (path: string) => string): object {
  return { ...map, sources: map.sources.map(nameSource), mappings: encodedMappings(new TraceMap(map)) };
}

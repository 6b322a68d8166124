import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

// Taken now, since a file may be loaded in the middle of a test, when `fs` is under the test's control.
const readBytes: (path: string) => Buffer = readFileSync;

const MAP_COMMENT = /^\/[/*][#@] sourceMappingURL=(.+?)(?:\s*\*\/)?[ \t\r]*(?:\n\s*\/\/.*)*\s*$/;

/** A file's text without its byte order mark, from UTF-8 or UTF-16. */
export function decode(bytes: Buffer): string {
  const even = (): Buffer => Buffer.from(bytes.subarray(2, bytes.length - (bytes.length % 2)));
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return even().toString('utf16le');
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return even().swap16().toString('utf16le');
  return bytes.toString('utf8').replace(/^\uFEFF/, '');
}

export const readText = (path: string): string => decode(readBytes(path));

/** Parts a file from the comment at its end that names its source map. */
export function splitMapComment(text: string): { code: string; url?: string } {
  const start = text.lastIndexOf(' sourceMappingURL=') - 3;
  const url = start < 0 ? undefined : MAP_COMMENT.exec(text.slice(start))?.[1];
  // With a quote, the comment is the end of a string in code that writes such comments.
  if (url === undefined || /["'`][^\w]*$/.test(url)) return { code: text };
  return { code: text.slice(0, start), url };
}

export interface MapText {
  json: string;
  /** What the map's sources are relative to. */
  folder: string;
}

/** Undefined if the map is missing, which costs only the mapping. */
export function readMap(url: string | undefined, filename: string): MapText | undefined {
  if (url === undefined) return undefined;
  try {
    const inline = /^data:[^,]*?(;base64)?,/.exec(url);
    if (!inline) {
      const path = resolve(dirname(filename), decodeURIComponent(url));
      return { json: readText(path), folder: dirname(path) };
    }
    const data = url.slice(inline[0].length);
    const json = inline[1] ? Buffer.from(data, 'base64').toString() : decodeURIComponent(data);
    return { json, folder: dirname(filename) };
  } catch {
    return undefined;
  }
}

export function mapComment(map: object): string {
  return `//# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString('base64')}\n`;
}

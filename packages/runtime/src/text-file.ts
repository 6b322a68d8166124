import { readFileSync } from 'node:fs';

/** Reads text as editors and shells save it: UTF-8, or UTF-16 of either byte order, with or without a byte-order mark. */
export function decodeText(bytes: Buffer): string {
  const [first, second] = bytes;
  const bigEndian = (first === 0xfe && second === 0xff) || (first === 0 && second > 0);
  const littleEndian = (first === 0xff && second === 0xfe) || (first > 0 && second === 0);
  return new TextDecoder(bigEndian ? 'utf-16be' : littleEndian ? 'utf-16le' : 'utf-8').decode(bytes);
}

/** A source file's lines as JavaScript counts them, or none if it cannot be read. */
export function readLines(file: string): string[] {
  try {
    return decodeText(readFileSync(file)).split(/\r\n|[\n\r\u2028\u2029]/);
  } catch {
    return [];
  }
}

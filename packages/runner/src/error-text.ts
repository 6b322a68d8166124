import { fileURLToPath } from 'node:url';
import { sep } from 'node:path';
import { isUserPlace, messageOf, placesOf } from '../../explorer/dist/index.js';
import { shownPath } from './paths.js';

/** Node puts the place of a syntax or link error above the stack, not in it. */
const HEADING = /^((?:file:\/\/|\/|[A-Za-z]:\\).*):(\d+)\n/;

function placeText(error: unknown): string | undefined {
  const [, file, line] = HEADING.exec(String((error as Error | undefined)?.stack)) ?? [];
  if (file !== undefined) return `${shownPath(file.startsWith('file:') ? fileURLToPath(file) : file)}:${line}`;
  const places = placesOf(error);
  const place = places.find(isUserPlace) ?? places[0];
  return place && `${place.file}:${place.line}`;
}

/** What the user's code threw, and where, in place of a stack. */
export function errorText(error: unknown): string {
  const message = messageOf(error)
    .replace(/\nRequire stack:\n- (.*)[^]*/, ' required from $1')
    .replaceAll(process.cwd() + sep, '')
    .trim();
  const place = placeText(error);
  return place === undefined || message.includes(place) ? message : `${place}: ${message}`;
}

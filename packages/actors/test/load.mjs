import { importRewritten } from '../../../test/support/search.mjs';

/** A rewritten copy of a file in programs/. The copy lies outside the checkout, so its imports are made absolute. */
export function rewritten(name) {
  const url = new URL(`programs/${name}`, import.meta.url);
  return importRewritten(url, (source) => source.replace(/(?<=from ')\.\.[^']+/g, (path) => new URL(path, url).href));
}

import { statSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { rewriteJavaScript } from '../javascript.js';
import { checkSize } from '../limits.js';
import { isRewriterOutput } from '../rewritten.js';
import { encodeMap, identityMap, parseMap } from '../source-map.js';
import { mapComment, readMap, readText, splitMapComment } from '../source-text.js';
import { withSlashes } from './paths.js';

export interface RewrittenFile {
  /** Undefined if the file is right as it is. */
  text?: string;
  hooked: boolean;
}

/** The text to store at `to`. Its source map leads to the original source, or else to the input. */
export function rewriteFile(from: string, to: string, isDependency: boolean): RewrittenFile {
  checkSize(from, statSync(from).size);
  const { code, url } = splitMapComment(readText(from));
  const origins = isDependency ? undefined : parseMap(readMap(url, from));
  const map = origins ?? (from === to || isDependency ? undefined : identityMap(code, from));
  const base = dirname(to);
  const options = { origins, map, base, isDependency };
  const rewritten = isRewriterOutput(code) ? undefined : rewriteJavaScript(code, from, options);
  const hooked = rewritten !== undefined;
  if (!map || (!hooked && from === to)) return { text: rewritten, hooked };
  // Node reads a source as a URL, in which these characters would mean something else.
  const nameSource = (path: string): string => withSlashes(relative(base, path)).replace(/[%#?]/g, encodeURIComponent);
  return { text: `${rewritten ?? `${code.trimEnd()}\n`}${mapComment(encodeMap(map, nameSource))}`, hooked };
}

import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { RewriteError } from '../rewrite-error.js';
import { isRewriterOutput, mayNeedHooks } from '../rewritten.js';
import { mapComment, readMap, readText, splitMapComment, type MapText } from '../source-text.js';
import { projectOf } from '../tsconfig.js';
import type { CompiledTypeScript, Format } from '../typescript.js';
import { cached, versionsOfCompilers } from './cache.js';
import { dependencyOf, isTooling } from './tooling.js';

export type Warn = (message: string) => void;

/** True while a compiler runs, which may load modules of its own. */
let compiling = false;

function asCompiler<T>(work: () => T): T {
  const before = compiling;
  compiling = true;
  try {
    return work();
  } finally {
    compiling = before;
  }
}

export const isTypeScript = (filename: string): boolean => /\.[cm]?ts$/.test(filename);

/** The text to run for a JavaScript file. */
export function loadJavaScript(text: string, filename: string, warn: Warn): string {
  if (compiling || isTooling(filename)) return text;
  const isDependency = dependencyOf(filename) !== undefined;
  if (isDependency && !mayNeedHooks(text)) return text;
  const { code, url } = splitMapComment(text.replace(/^\uFEFF/, ''));
  if (isRewriterOutput(code)) return text;
  // A package seldom ships the sources that its map names, so a report does better to show the file that is there.
  const map = isDependency ? undefined : readMap(url, filename);
  try {
    const inputs = [code, map?.json ?? '', map?.folder ?? ''];
    return cached(filename, inputs, () => asCompiler(() => rewrite(code, filename, map))) || code;
  } catch (error) {
    if (!isDependency || !(error instanceof RewriteError)) throw error;
    warn(`A dependency runs without hooks, so its waits are not followed. ${error.message}`);
    return text;
  }
}

/** Empty if the code runs as it is. */
function rewrite(code: string, filename: string, mapText: MapText | undefined): string {
  const { rewriteJavaScript } = require('../javascript.js') as typeof import('../javascript.js');
  const { encodeMap, parseMap } = require('../source-map.js') as typeof import('../source-map.js');
  const map = parseMap(mapText);
  const rewritten = rewriteJavaScript(code, filename, { origins: map, map });
  if (!map) return rewritten ?? '';
  const encoded = encodeMap({ ...map, sourcesContent: undefined }, (path) => pathToFileURL(path).href);
  return `${rewritten ?? `${code}\n`}${mapComment(encoded)}`;
}

export function loadTypeScript(filename: string, preferred: Format = formatOf(filename)): CompiledTypeScript {
  const source = readText(filename);
  return asCompiler(() => {
    const { options } = projectOf(filename);
    const compile = (): string => {
      const { compileTypeScript } = require('../typescript.js') as typeof import('../typescript.js');
      return JSON.stringify(compileTypeScript(source, filename, preferred, options));
    };
    return JSON.parse(
      cached(`${preferred}:${filename}`, [source, JSON.stringify(options), versionsOfCompilers()], compile),
    );
  });
}

/** What tsc would make of a TypeScript file. */
export function formatOf(filename: string): Format {
  if (!filename.endsWith('.ts')) return filename.endsWith('.mts') ? 'module' : 'commonjs';
  for (let folder = dirname(filename); ; folder = dirname(folder)) {
    const manifest = join(folder, 'package.json');
    if (existsSync(manifest)) return JSON.parse(readText(manifest)).type === 'module' ? 'module' : 'commonjs';
    if (folder === dirname(folder)) return 'commonjs';
  }
}

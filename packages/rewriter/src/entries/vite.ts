import { isAbsolute, join, resolve } from 'node:path';
import { rewriteJavaScript } from '../javascript.js';
import { dependencyOf, HEDDLE_ROOT, isTooling } from '../load/tooling.js';
import { RewriteError } from '../rewrite-error.js';
import { isRewriterOutput } from '../rewritten.js';
import { encodeMap, identityMap, parseMap } from '../source-map.js';
import { readMap, readText, splitMapComment } from '../source-text.js';

/** The part of Vite's `Plugin` that is used, so that these types need no Vite. */
export interface VitePlugin {
  name: string;
  enforce: 'pre';
  config(): object;
  transform(this: { warn(message: string): void }, text: string, id: string): { code: string; map: string } | null;
}

/** The plugin for Vitest: `plugins: [heddle()]`. */
export function heddle(): VitePlugin {
  return {
    name: 'heddle',
    // Before TypeScript is compiled, which drops the comments that exempt code.
    enforce: 'pre',
    config() {
      // Vitest would inline a linked copy of Heddle, which is CommonJS and has to be loaded once.
      const packages = join(HEDDLE_ROOT, 'packages').replaceAll('\\', '/');
      const own = new RegExp(`${packages.replace(/[$()*+.?[\]^{|}]/g, '\\$&')}/[\\w-]+/dist/`);
      return { test: { server: { deps: { external: [own] } } } };
    },
    transform(text, id) {
      const [path, query = ''] = id.split('?');
      if (!isAbsolute(path) || !/\.([cm]?[jt]s|[jt]sx)$/.test(path) || /\b(raw|url)\b/.test(query)) return null;
      const filename = resolve(path);
      const { code, url } = splitMapComment(text);
      if (isTooling(filename) || isRewriterOutput(code)) return null;
      const origins = parseMap(readMap(url ?? mapUrlOnDisk(filename), filename));
      const map = identityMap(code, filename);
      try {
        const rewritten = rewriteJavaScript(code, filename, { origins, map, uncompiled: true });
        return rewritten === undefined ? null : { code: rewritten, map: JSON.stringify(encodeMap(map, () => path)) };
      } catch (error) {
        if (!(error instanceof RewriteError) || !dependencyOf(filename)) throw error;
        this.warn(`A dependency runs without hooks, so its waits are not followed. ${error.message}`);
        return null;
      }
    },
  };
}

/** Vite takes the map's comment off a compiled file as it loads it. */
function mapUrlOnDisk(filename: string): string | undefined {
  try {
    return filename.endsWith('js') ? splitMapComment(readText(filename)).url : undefined;
  } catch {
    // A virtual module.
    return undefined;
  }
}

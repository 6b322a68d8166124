import { parse, type ParserOptions } from '@babel/parser';
import type { File } from '@babel/types';
import { planHooks } from '../../babel-plugin/dist/index.js';
import { checkSize, explainingFailure } from './limits.js';
import { shiftMap, type SourceMap } from './source-map.js';
import { applySplices, splicesOf } from './text-edits.js';

const SYNTAX: ParserOptions = {
  allowReturnOutsideFunction: true,
  allowNewTargetOutsideFunction: true,
  allowUndeclaredExports: true,
  attachComment: false,
  plugins: ['deprecatedImportAssert', 'explicitResourceManagement', 'sourcePhaseImports'],
};

function parseFile(code: string, filename: string): File {
  if (/\.[cm]js$/.test(filename)) {
    return parse(code, { ...SYNTAX, sourceType: filename.endsWith('.mjs') ? 'module' : 'script' });
  }
  try {
    return parse(code, { ...SYNTAX, sourceType: 'unambiguous' });
  } catch (asModule) {
    // That is the error of reading it as a module. The reading that gets further is the one that the author meant.
    try {
      return parse(code, { ...SYNTAX, sourceType: 'script' });
    } catch (asScript) {
      throw (asScript as { pos: number }).pos > (asModule as { pos: number }).pos ? asScript : asModule;
    }
  }
}

export interface JavaScriptOptions {
  /** The code's map, which is updated in place to be the map of the result. */
  map?: SourceMap;
  /** The folder that the header's paths are relative to. They are absolute without one. */
  base?: string;
}

/** Adds the hooks to a file's text, or returns undefined if it needs none. Every line keeps its number. */
export function rewriteJavaScript(code: string, filename: string, options: JavaScriptOptions = {}): string | undefined {
  checkSize(filename, code.length);
  return explainingFailure(filename, () => {
    const { map, base } = options;
    const tree = parseFile(code, filename);
    const plan = planHooks(tree, { filename, code, sourceMap: map, base });
    if (!plan) return undefined;
    const splices = splicesOf(code, tree.program, plan);
    if (map) shiftMap(map, code, splices);
    return `${applySplices(code, splices)}\n;${plan.header}\n`;
  });
}

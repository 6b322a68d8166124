import { parse, type ParserOptions, type ParserPlugin } from '@babel/parser';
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

/** For Vite, which hands over files before it compiles them. */
function parseUncompiled(code: string, filename: string): File {
  const typed: ParserPlugin[] = /\.[cm]?tsx?$/.test(filename) ? ['typescript'] : [];
  const markup: ParserPlugin[] = /\.[cm]?ts$/.test(filename) ? [] : ['jsx'];
  const parseWith = (decorators: ParserPlugin): File => {
    const plugins = [...SYNTAX.plugins!, ...typed, ...markup, decorators, 'decoratorAutoAccessors' as const];
    return parse(code, { ...SYNTAX, sourceType: 'unambiguous', plugins });
  };
  try {
    return parseWith('decorators-legacy');
  } catch {
    return parseWith('decorators');
  }
}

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
  /** The map from the code to what it was compiled from, where its sites are. */
  origins?: SourceMap;
  /** A map from the code, which is updated in place to be a map from the result. It may be `origins`. */
  map?: SourceMap;
  /** The folder that the header's paths are relative to. They are absolute without one. */
  base?: string;
  /** The file is a dependency's, even if it is not under node_modules, as in a workspace. */
  isDependency?: boolean;
  /** The code may hold TypeScript, JSX and decorators, which stay as they are. */
  uncompiled?: boolean;
}

/** Adds the hooks to a file's text, or returns undefined if it needs none. Every line keeps its number. */
export function rewriteJavaScript(code: string, filename: string, options: JavaScriptOptions = {}): string | undefined {
  checkSize(filename, code.length);
  return explainingFailure(filename, () => {
    const { origins, map, base, isDependency } = options;
    const tree = (options.uncompiled ? parseUncompiled : parseFile)(code, filename);
    const plan = planHooks(tree, { filename, code, sourceMap: origins, base, isDependency });
    if (!plan) return undefined;
    const splices = splicesOf(code, tree.program, plan);
    if (map) shiftMap(map, code, splices);
    return `${applySplices(code, splices)}\n;${plan.header}\n`;
  });
}

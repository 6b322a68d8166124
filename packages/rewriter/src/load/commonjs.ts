import Module from 'node:module';
import { readText } from '../source-text.js';
import { formatOf, loadJavaScript, loadTypeScript, type Warn } from './compile.js';
import { resolveFile, type LoadSettings } from './esm.js';
import { rewritingImports } from './required-esm.js';
import { resolveToUnbuilt } from './resolve.js';
import { dependencyOf, isTooling } from './tooling.js';

interface LoadingModule extends NodeJS.Module {
  _compile(content: string, filename: string, format?: string): unknown;
}

/** The parts of the CommonJS loader that every transpiler hooks. */
const loader = Module as unknown as {
  prototype: LoadingModule;
  _extensions: Record<string, ((module: LoadingModule, filename: string) => void) | undefined>;
  _resolveFilename(specifier: string, parent: LoadingModule | undefined, ...rest: unknown[]): string;
};

const MODULE_SYNTAX = /^\s*(import\s*[\w{*"']|export\s*[{*])/m;

/** Whether tsx, ts-node or the like has claimed TypeScript files already. */
export const hasTypeScriptLoader = (): boolean => loader._extensions['.ts'] !== undefined;

/** Mocha tries `require` first, and takes this error as its cue to use `import`, where all the hooks work. */
function sendMochaToImport(module: LoadingModule, filename: string): void {
  const { parent } = module as unknown as { parent?: { filename?: string } };
  if (dependencyOf(parent?.filename ?? '') !== 'mocha' || dependencyOf(filename) !== undefined) return;
  throw Object.assign(new Error(`${filename} is an ES module: load it with import().`), { code: 'ERR_REQUIRE_ESM' });
}

/** `seesRequiredImports` tells that the hooks for `import` also see the imports of a module that `require` loads. */
export function hookRequire(settings: LoadSettings, seesRequiredImports: boolean, warn: Warn): void {
  const { _compile: compile } = loader.prototype;
  // The last step before a file runs, so it comes after any other transpiler.
  loader.prototype._compile = function (content, filename, format) {
    if (isTooling(filename)) return compile.call(this, content, filename, format);
    const isModule = format === 'module' || (format === undefined && MODULE_SYNTAX.test(content));
    if (format === 'module' && !seesRequiredImports) sendMochaToImport(this, filename);
    // What Node makes of UTF-16's byte order mark.
    const text = content.startsWith('\uFFFD\uFFFD') ? readText(filename) : content;
    const code = loadJavaScript(text, filename, warn);
    if (!isModule || seesRequiredImports) return compile.call(this, code, filename, format);
    return rewritingImports(warn, () => compile.call(this, code, filename, format));
  };

  const { _resolveFilename: resolveFilename } = loader;
  loader._resolveFilename = function (specifier, parent, ...rest) {
    const from = parent?.filename ?? undefined;
    try {
      return resolveFile(specifier, from, settings) ?? resolveFilename.call(this, specifier, parent, ...rest);
    } catch (error) {
      const unbuilt = from && resolveToUnbuilt(specifier, from);
      if (!unbuilt) throw error;
      return unbuilt;
    }
  };

  if (!settings.compilesTypeScript) return;
  const requireTypeScript = (module: LoadingModule, filename: string): void => {
    if (formatOf(filename) === 'module') sendMochaToImport(module, filename);
    const { code, format } = loadTypeScript(filename, 'commonjs');
    if (format === 'module') sendMochaToImport(module, filename);
    compile.call(module, code, filename, format);
  };
  // Hidden from enumeration, or `require('./x')` in a dependency would try these endings too.
  for (const ending of ['.ts', '.cts', '.mts']) {
    Object.defineProperty(loader._extensions, ending, { value: requireTypeScript, writable: true, configurable: true });
  }
}

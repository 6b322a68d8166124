import { isBuiltin, type LoadFnOutput, type ResolveFnOutput } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { decode, readText } from '../source-text.js';
import type { CompiledTypeScript } from '../typescript.js';
import { isTypeScript, loadJavaScript, loadTypeScript, type Warn } from './compile.js';
import { resolveAsTypeScript, resolveHeddle, resolveToUnbuilt } from './resolve.js';

// The steps of the hooks for `import`, which Node runs synchronously or on a thread, depending on its version.

export interface LoadSettings {
  resolveHeddle: boolean;
  /** False where another loader, such as tsx or ts-node, compiles TypeScript. */
  compilesTypeScript: boolean;
}

const pathOf = (url: string | undefined): string | undefined =>
  url?.startsWith('file:') ? fileURLToPath(url) : undefined;

const resolved = (path: string | undefined, specifier: string): ResolveFnOutput | undefined =>
  path ? { url: pathToFileURL(path).href + (/\?.*/.exec(specifier)?.[0] ?? ''), shortCircuit: true } : undefined;

/** The file that a specifier names in spite of Node's own rules. */
export function resolveFile(specifier: string, parent: string | undefined, settings: LoadSettings): string | undefined {
  const own = settings.resolveHeddle ? resolveHeddle(specifier) : undefined;
  if (own || !parent || !settings.compilesTypeScript || !isTypeScript(parent) || isBuiltin(specifier)) return own;
  return resolveAsTypeScript(specifier, parent);
}

export function resolveFirst(
  specifier: string,
  parentURL: string | undefined,
  settings: LoadSettings,
): ResolveFnOutput | undefined {
  return resolved(resolveFile(specifier.replace(/\?.*/, ''), pathOf(parentURL), settings), specifier);
}

export function resolveAfterFailure(specifier: string, parentURL: string | undefined, error: unknown): ResolveFnOutput {
  const parent = pathOf(parentURL);
  const found = resolved(parent && resolveToUnbuilt(specifier, parent), specifier);
  if (!found) throw error;
  return found;
}

/** Loads the kinds of file that Node cannot: TypeScript, and the JSON that TypeScript imports without an attribute. */
export function loadFirst(
  url: string,
  attributes: object | undefined,
  settings: LoadSettings,
): LoadFnOutput | undefined {
  const filename = pathOf(url);
  if (!filename || !settings.compilesTypeScript) return undefined;
  if (filename.endsWith('.json') && !(attributes && 'type' in attributes)) {
    const source = `export default JSON.parse(${JSON.stringify(readText(filename))});`;
    return { format: 'module', source, shortCircuit: true };
  }
  if (!isTypeScript(filename)) return undefined;
  const { code, format, exports } = loadTypeScript(filename);
  return { format: 'module', source: format === 'module' ? code : facade(filename, exports), shortCircuit: true };
}

/** Node looks for a CommonJS file's export names in its text on disk, where a TypeScript file has none. */
function facade(filename: string, { names, from }: CompiledTypeScript['exports']): string {
  const quote = JSON.stringify;
  return [
    'import { createRequire } from "node:module";',
    `const loaded = createRequire(import.meta.url)(${quote(filename)});`,
    ...from.map((specifier) => `export * from ${quote(specifier)};`),
    ...names.map((name, index) => `const _${index} = loaded[${quote(name)}]; export { _${index} as ${quote(name)} };`),
    names.includes('default') ? '' : 'export default loaded;',
  ].join('\n');
}

/** CommonJS is left to the hook on `require`. */
export function rewriteLoaded(url: string, loaded: LoadFnOutput, warn: Warn): LoadFnOutput {
  const filename = pathOf(url);
  const { format, source } = loaded;
  if (!filename || format !== 'module' || !source) return loaded;
  const text = typeof source === 'string' ? source : decode(Buffer.from(source as Uint8Array));
  return { ...loaded, source: loadJavaScript(text, filename, warn) };
}

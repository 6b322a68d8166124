import { join, sep } from 'node:path';

/** The folder of Heddle's package.json. */
export const HEDDLE_ROOT = join(__dirname, '..', '..', '..', '..');

const OWN_PACKAGES = join(HEDDLE_ROOT, 'packages') + sep;

/** Test frameworks, compilers and what Heddle prints with. They run around a test, not in it. */
const TOOLS = new RegExp(
  '^(heddle|mocha|jest(-.+)?|@jest/.+|vitest|@vitest/.+|vite|chai|sinon|@sinonjs/.+|c8|nyc|istanbul-.+|' +
    'typescript|ts-node|tsx|esbuild|@babel/(?!runtime).+|babel-plugin-.+|@jridgewell/.+|get-tsconfig|' +
    'yargs(-parser)?|@dagrejs/.+|picocolors|picomatch|jsonc-parser|fastest-levenshtein|string-width|emoji-regex)$',
);

/** The name of the package under node_modules that holds the file. */
export function dependencyOf(filename: string): string | undefined {
  const parts = filename.split(sep);
  const at = parts.lastIndexOf('node_modules') + 1;
  if (at === 0) return undefined;
  return parts.slice(at, at + (parts[at].startsWith('@') ? 2 : 1)).join('/');
}

/** Whether the file is Heddle's own or a tool's, and so is never rewritten. */
export function isTooling(filename: string): boolean {
  if (filename.startsWith(OWN_PACKAGES) && filename.slice(OWN_PACKAGES.length).split(sep)[1] === 'dist') return true;
  return TOOLS.test(dependencyOf(filename) ?? '');
}

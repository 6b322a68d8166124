import { dirname, join, resolve } from 'node:path';
import { isRecord, type OptionsOf, type OptionTable, UsageError, validateOptions } from '../../explorer/dist/index.js';
import { LAUNCH_OPTIONS, PRINT_OPTIONS } from './options.js';
import { readText, shownPath, statOf } from './paths.js';

export const CONFIG_NAME = 'heddle.config.json';

/** The keys at the top of the file, which are for `heddle rewrite`. */
export const REWRITE_KEYS = {
  include: { type: 'array', description: 'The files, folders or globs to rewrite' },
  exclude: { type: 'array', description: 'The files, folders or globs to copy as they are' },
  outDir: { type: 'string', description: 'The folder for the rewritten code' },
  dependencies: { type: 'array', description: 'The installed packages to rewrite too, by name' },
} as const satisfies OptionTable;

/** The keys under `test`. */
export const TEST_KEYS = {
  files: { type: 'array', description: 'The files, folders or globs to test when the command names none' },
  ...LAUNCH_OPTIONS,
  junit: PRINT_OPTIONS.junit,
} as const satisfies OptionTable;

export interface Config {
  /** For messages. */
  file: string;
  /** The folder of the file. The paths and globs of `rewrite`, and `test.files`, are relative to it. */
  folder: string;
  rewrite: OptionsOf<typeof REWRITE_KEYS>;
  /** Its `outDir` and `junit` are relative to the working directory. */
  test: OptionsOf<typeof TEST_KEYS>;
}

/** `CloseBraceExpected` as `close brace expected`. */
function inWords(name: string): string {
  return name.replace(/\B[A-Z]/g, ' $&').toLowerCase();
}

function withSlashes<Keys extends Record<string, unknown>>(keys: Keys, names: (keyof Keys)[]): Keys {
  const fix = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(fix) : String(value).replaceAll('\\', '/');
  const fixed = names.filter((name) => name in keys).map((name) => [name, fix(keys[name])]);
  return { ...keys, ...Object.fromEntries(fixed) };
}

/** Paths are often pasted with single backslashes. No value here has a use for `\t` or `\n`, so they are separators. */
function escapeBackslashes(text: string): string {
  const inString = (string: string): string =>
    string.replace(/\\(u[\da-fA-F]{4}|["\\/])?/g, (all, kept) => (kept ? all : '\\\\'));
  return text.replace(/\/\/.*|\/\*[^]*?\*\/|"(?:[^"\\\n]|\\.)*"/g, (token) =>
    token[0] === '"' ? inString(token) : token,
  );
}

export function readConfig(path: string): Config {
  const jsonc = require('jsonc-parser') as typeof import('jsonc-parser');
  const text = escapeBackslashes(readText(path));
  const file = shownPath(path);
  const at = (offset = 0): string => `${file}:${text.slice(0, offset).split(/\r\n?|\n/).length}`;
  if (text.trim() === '') throw new UsageError(`${file} is empty. A config is a JSON object.`);

  const errors: import('jsonc-parser').ParseError[] = [];
  const tree = jsonc.parseTree(text, errors, { allowTrailingComma: true });
  if (errors.length > 0) {
    const [{ offset, error }] = errors;
    throw new UsageError(`${at(offset)}: this is not valid JSON: ${inWords(jsonc.printParseErrorCode(error))}.`);
  }
  const data: unknown = jsonc.getNodeValue(tree!);
  if (!isRecord(data)) throw new UsageError(`${file}: a config is a JSON object.`);
  const placeOf = (...keys: string[]): string => at(jsonc.findNodeAtLocation(tree!, keys)?.offset);

  const { $schema, test = {}, ...rest } = data;
  const misplaced = Object.keys(rest).find((key) => Object.hasOwn(TEST_KEYS, key) && !Object.hasOwn(REWRITE_KEYS, key));
  if (misplaced !== undefined) {
    throw new UsageError(
      `${placeOf(misplaced)}: "${misplaced}" belongs under "test": { "test": { "${misplaced}": ... } }`,
    );
  }
  if (!isRecord(test)) throw new UsageError(`${placeOf('test')}: "test" must be an object.`);
  const rewrite = validateOptions(rest, REWRITE_KEYS, { origin: placeOf, others: ['test', '$schema'] });
  const given = validateOptions(test, TEST_KEYS, { origin: (key) => placeOf('test', key) });

  const folder = dirname(resolve(path));
  const defaults = withSlashes(given, ['files', 'outDir', 'junit']);
  for (const key of ['outDir', 'junit'] as const) defaults[key] &&= shownPath(resolve(folder, defaults[key]));
  return { file, folder, rewrite: withSlashes(rewrite, ['include', 'exclude', 'outDir']), test: defaults };
}

/** The nearest heddle.config.json in the working directory or above it, up to the root of the repository. */
export function findConfig(): Config | undefined {
  for (let folder = process.cwd(); ; folder = dirname(folder)) {
    if (statOf(join(folder, CONFIG_NAME))) return readConfig(join(folder, CONFIG_NAME));
    if (folder === dirname(folder) || statOf(join(folder, '.git'))) return undefined;
  }
}

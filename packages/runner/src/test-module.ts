import { realpathSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { types } from 'node:util';
import { install, type Subject, UsageError } from '../../explorer/dist/index.js';
import { installLoadHook, RewriteError } from '../../rewriter/dist/index.js';
import { errorText } from './error-text.js';
import { shownPath } from './paths.js';

const FRAMEWORK_GLOBAL = /ReferenceError: (describe|it|test|suite|before(Each|All)?|jest) is not defined/;
const FRAMEWORK_HINT =
  'heddle test runs exported functions. Inside a test framework, call check() from heddle, ' +
  'or run mocha --require heddle/mocha.';

let prepared = false;

/** From now on, what is loaded is rewritten and sees Heddle's timers and clocks. */
export function prepareLoading(): void {
  if (prepared) return;
  prepared = true;
  installLoadHook({ resolveHeddle: true });
  install();
}

function isTest(value: unknown): value is Subject['test'] {
  if (typeof value !== 'function' || /^class\b(?!\s*\()/.test(Function.prototype.toString.call(value))) return false;
  // Calling a generator runs none of it.
  if (types.isGeneratorFunction(value)) return false;
  // A class that was compiled to a function shows by its methods.
  return Object.getOwnPropertyNames(value.prototype ?? {}).every((name) => name === 'constructor');
}

/** Loads a file, and gives the functions that it exports, by name. */
export async function loadTests(path: string): Promise<Map<string, Subject['test']>> {
  prepareLoading();
  try {
    const namespace = await import(pathToFileURL(path).href);
    // Node finds only some of a CommonJS module's names for `import`.
    const exported = require.cache[realpathSync(path)]?.exports ?? namespace;
    const entries = Object.entries(exported);
    if (typeof exported === 'function' && !entries.some(([, value]) => value === exported)) {
      entries.unshift(['default', exported]);
    }
    return new Map(entries.filter((entry): entry is [string, Subject['test']] => isTest(entry[1])));
  } catch (error) {
    const cause = error instanceof RewriteError ? error.message : errorText(error);
    const hint = FRAMEWORK_GLOBAL.test(cause) ? `\n${FRAMEWORK_HINT}` : '';
    throw new UsageError(`Cannot load ${shownPath(path)}.\n${cause}${hint}`, { cause: error });
  }
}

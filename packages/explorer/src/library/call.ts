import { callerPlace, current } from '../../../runtime/dist/index.js';
import { FILE_OPTIONS, type FileOptions, layerOptions, SEARCH_OPTIONS, type SearchOptions } from '../options.js';
import { scenarioOf } from '../scenario.js';
import type { TestContext } from '../subject.js';
import { UsageError, validateOptions } from '../validation.js';
import { environmentOptions } from './environment.js';
import { framework, hostTest, type HostTest } from './host.js';
import { hostCommand, projectPath } from './host-command.js';

export type Test = (context: TestContext) => unknown;

export interface CheckOptions extends SearchOptions, FileOptions {
  /** Names the test in reports and traces. By default it is the title of the framework's running test. */
  name?: string;
  /** A trace to replay in place of the search: its path, or its text. */
  replay?: string;
  /** What the test finds in `context.args`. */
  args?: Record<string, string>;
  /** Runs before each iteration, on the real event loop. */
  beforeIteration?: () => unknown;
  /** Runs after each iteration, however it ended, on the real event loop. */
  afterIteration?: () => unknown;
  /** Stops the search after the running iteration. */
  signal?: AbortSignal;
}

const OPTIONS = {
  ...SEARCH_OPTIONS,
  ...FILE_OPTIONS,
  name: { type: 'string', description: 'The name of the test' },
  replay: { type: 'string', description: 'A trace to replay' },
  args: { type: 'object', description: 'The arguments of the test' },
  beforeIteration: { type: 'function', description: 'Runs before each iteration' },
  afterIteration: { type: 'function', description: 'Runs after each iteration' },
} as const;

/** One call of `check` or `explore`, with all that has to be found out while the caller is still on the stack. */
export interface Call {
  test: Test;
  options: CheckOptions;
  host: HostTest;
  file: string;
  name: string;
  /** What runs this call again. */
  command: string;
}

/** Marks a search whose test has tried to start another. */
export class Nesting {
  seen = false;
}

const uses = new Map<string, number>();

/** A file's second test of one name becomes `name #2`, so that each has a trace of its own. */
function distinctName(file: string, name: string): string {
  const key = `${file}\n${name}`;
  const use = (uses.get(key) ?? 0) + 1;
  uses.set(key, use);
  return use === 1 ? name : `${name} #${use}`;
}

function optionsOf(origin: string, test: Test, given: unknown): CheckOptions {
  const own: CheckOptions = validateOptions(given, OPTIONS, { origin, others: ['signal'] });
  if (own.signal !== undefined && typeof own.signal?.aborted !== 'boolean')
    throw new UsageError(`${origin}: "signal" must be an AbortSignal.`);
  const settings = scenarioOf(test);
  return {
    ...layerOptions<CheckOptions>(settings, own, environmentOptions()),
    args: { ...settings.args, ...own.args },
  };
}

export function callOf(origin: string, test: Test, given: unknown): Call {
  if (current.iteration !== null) {
    current.iteration.session.part(Nesting).seen = true;
    throw new UsageError(
      `${origin} was called inside a test that Heddle is exploring already. Call the function itself.`,
    );
  }
  if (typeof test !== 'function') {
    const hint =
      typeof (test as Promise<unknown>)?.then === 'function' ? ' Pass the function, without calling it.' : '';
    throw new UsageError(`${origin} takes the test function first, and then the options.${hint}`);
  }
  const options = optionsOf(origin, test, given);
  const host = hostTest();
  const place = host.file === undefined ? callerPlace() : undefined;
  const file = projectPath(host.file ?? place?.file ?? 'script');
  return {
    test,
    options,
    host,
    file,
    name: distinctName(file, options.name ?? (host.title || test.name || 'test')),
    command: hostCommand(framework(), file),
  };
}

import { UsageError } from '../../explorer/dist/index.js';
import type { TestEntry } from './host.js';
import { testsNamed } from './selection.js';

/** Reads the values of `--arg`, and returns what each test gets. An argument for one test beats one for all. */
export function parseArguments(given: string[], tests: TestEntry[]): (test: TestEntry) => Record<string, string> {
  const parsed = given.map((text) => {
    const [, pattern, key, value] = /^(?:([^=]+):)?([^=:]+)=(.*)$/s.exec(text) ?? [];
    if (key === undefined) throw new UsageError(`--arg must be KEY=VALUE or TEST:KEY=VALUE, not '${text}'.`);
    return { only: pattern === undefined ? undefined : testsNamed(pattern, tests), pair: [key, value] };
  });
  return (test) => {
    const own = [...parsed.filter(({ only }) => !only), ...parsed.filter(({ only }) => only?.includes(test))];
    return Object.fromEntries(own.map(({ pair }) => pair));
  };
}

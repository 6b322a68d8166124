import { didYouMean, UsageError } from '../../explorer/dist/index.js';
import type { TestEntry } from './host.js';
import type { Selection } from './options.js';

export interface Selected {
  test: TestEntry;
  /** Why it is not to run. */
  skipped?: 'manual' | 'skip';
}

/** The tests that a name or a glob stands for. It is an error if there are none. */
export function testsNamed(pattern: string, tests: TestEntry[]): TestEntry[] {
  const exact = tests.filter(({ name }) => name === pattern);
  if (exact.length > 0) return exact;
  const picomatch = require('picomatch') as typeof import('picomatch');
  // A name is no path: a star matches dots and slashes too.
  const matches = picomatch(pattern, { bash: true, dot: true });
  const found = tests.filter(({ name }) => matches(name));
  if (found.length > 0) return found;
  const names = tests.map(({ name }) => name);
  const files = new Set(tests.map(({ file }) => file));
  const where = files.size === 1 ? tests[0].file : `the ${files.size} files`;
  const verb = picomatch.scan(pattern).isGlob ? 'matches' : 'is named';
  throw new UsageError(`No test in ${where} ${verb} ${pattern}.${didYouMean(pattern, names)}`);
}

function knownTags(given: string[] = [], tests: TestEntry[]): string[] {
  const known = [...new Set(tests.flatMap(({ scenario }) => scenario.tags ?? []))];
  const tags = given.flatMap((tag) => (known.includes(tag) ? tag : tag.split(',').map((each) => each.trim())));
  const unknown = tags.find((tag) => !known.includes(tag));
  if (unknown === undefined) return tags;
  const hint = didYouMean(unknown, known) || ' None has any: give tags with scenario({ tags }, test).';
  throw new UsageError(`No test has the tag ${unknown}.${hint}`);
}

/** The tests that the selection covers, in order. It is an error if it covers none. */
export function select(tests: TestEntry[], selection: Selection): Selected[] {
  const { method = [], skip = [] } = selection;
  const named = new Set(method.flatMap((pattern) => testsNamed(pattern, tests)));
  const skipped = new Set(skip.flatMap((pattern) => testsNamed(pattern, tests)));
  const [any, all, none] = [selection.tag, selection.allTags, selection.withoutTag].map((tags) =>
    knownTags(tags, tests),
  );
  const selected = tests
    .filter((test) => {
      const has = (tag: string): boolean => test.scenario.tags?.includes(tag) ?? false;
      const byTags = (any.length === 0 || any.some(has)) && all.every(has) && !none.some(has);
      return byTags && (method.length === 0 || named.has(test));
    })
    .map((test): Selected => {
      if (skipped.has(test)) return { test, skipped: 'skip' };
      return test.scenario.manual && !method.includes(test.name) ? { test, skipped: 'manual' } : { test };
    });
  if (selected.every((each) => each.skipped === 'skip')) {
    throw new UsageError('The selection matches no test. heddle list shows the tests and their tags.');
  }
  return selected;
}

import { collectTests } from './collection.js';
import type { Host } from './host.js';
import type { Plan } from './plan.js';
import { select } from './selection.js';

export interface ListedTest {
  file: string;
  name: string;
  description?: string;
  tags: string[];
  /** It runs only when it is named. */
  manual: boolean;
}

export interface Listing {
  version: 1;
  tests: ListedTest[];
  /** How many of the tests have each tag. */
  tags: Record<string, number>;
}

/** Loads the files, and runs no test. */
export async function listTests(host: Host, plan: Plan, onNote?: (note: string) => void): Promise<Listing> {
  const tests = select(await collectTests(host, plan.files, onNote), { ...plan.defaults, ...plan.options })
    .filter(({ skipped }) => skipped !== 'skip')
    .map(({ test: { file, name, scenario } }) => {
      const { description, tags = [], manual = false } = scenario;
      return { file, name, description, tags, manual };
    });
  const names = [...new Set(tests.flatMap(({ tags }) => tags))].sort();
  const counts = names.map((tag) => [tag, tests.filter(({ tags }) => tags.includes(tag)).length]);
  return { version: 1, tests, tags: Object.fromEntries(counts) };
}

import { UsageError } from '../../explorer/dist/index.js';
import type { Host, TestEntry } from './host.js';
import { shownPath } from './paths.js';

const HOW = 'A test is an exported function, such as: export async function chargesOnce() { ... }';

/** Loads the files and gives all their tests. `onNote` hears of each file among several that has none. */
export async function collectTests(host: Host, files: string[], onNote?: (note: string) => void): Promise<TestEntry[]> {
  const tests: TestEntry[] = [];
  for (const path of files) {
    const found = await host.load(path);
    tests.push(...found);
    if (found.length > 0) continue;
    // A shell turns a glob into names before Heddle sees it, so one such file among many is no error.
    if (files.length === 1) throw new UsageError(`${shownPath(path)} exports no test. ${HOW}`);
    onNote?.(`${shownPath(path)} exports no test.`);
  }
  if (tests.length === 0) throw new UsageError(`None of the ${files.length} files exports a test. ${HOW}`);
  return tests;
}

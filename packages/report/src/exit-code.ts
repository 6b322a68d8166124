import type { Report } from './data.js';

/** A run that was asked for wrongly says so first. A bug that was found outranks a search that could not be done. */
export function exitCode({ tests, errors }: Report): 0 | 1 | 2 | 3 {
  if (errors?.length || tests.some((test) => test.error?.kind === 'usage')) return 2;
  if (tests.some((test) => test.status === 'failed')) return 1;
  return tests.some((test) => test.status === 'error') ? 3 : 0;
}

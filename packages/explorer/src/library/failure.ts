import type { TestReport } from '../../../report/dist/index.js';
import { plainText } from './exploration.js';

/** It has no property but its text: frameworks print whatever else they find on an error. */
class HeddleError extends Error {}
HeddleError.prototype.name = 'HeddleError';

/** The error with which a framework's test fails. Its stack is the caller's, where that is known. */
export function failureOf(report: TestReport, caller: { stack?: string } = {}): Error {
  // The error's name takes the place of the title's mark.
  const error = new HeddleError(`${plainText(report).replace(/^[✗!] /, '')}\n`);
  const frames = (caller.stack ?? '').split('\n').filter((line) => /^\s+at /.test(line) && !line.includes(__dirname));
  error.stack = [String(error), ...frames].join('\n');
  return error;
}

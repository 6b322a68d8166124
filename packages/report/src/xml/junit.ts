import type { Report, TestReport } from '../data.js';
import { messageText } from '../phrases.js';
import { PLAIN } from '../text/style.js';
import { testText } from '../text/test.js';
import { type Attributes, block, element, type Markup, xmlDocument } from './element.js';

/** A suite for each file and a case for each test. What went wrong outside any test is an error in a suite `heddle`. */
export function junitXml({ tests, errors = [] }: Report): string {
  const suites = [...new Set(tests.map((test) => test.file))].map((file) => {
    const own = tests.filter((test) => test.file === file);
    return block('testsuite', { name: file, ...totals(own, 0) }, own.map(testCase));
  });
  if (errors.length > 0) {
    const cases = errors.map((message, index) =>
      block('testcase', { name: `error ${index + 1}`, classname: 'heddle' }, [element('error', { message }, message)]),
    );
    suites.push(block('testsuite', { name: 'heddle', ...totals([], errors.length) }, cases));
  }
  return xmlDocument(block('testsuites', { name: 'heddle', ...totals(tests, errors.length) }, suites));
}

function totals(tests: TestReport[], otherErrors: number): Attributes {
  const tally = (status: TestReport['status']): number => tests.filter((test) => test.status === status).length;
  return {
    tests: tests.length + otherErrors,
    failures: tally('failed'),
    errors: tally('error') + otherErrors,
    skipped: tally('skipped'),
    time: tests.reduce((total, test) => total + test.seconds, 0).toFixed(3),
  };
}

function testCase(test: TestReport): Markup {
  const { file, name, status, error } = test;
  const [bug] = test.bugs;
  const text = testText(test, PLAIN);
  // Most readers show one failure for each case, so that one holds every bug.
  const outcome = {
    failed: () => element('failure', { type: bug?.kind, message: bug && messageText(bug) }, text),
    error: () => element('error', { type: error?.kind, message: error?.message }, text),
    skipped: () => element('skipped'),
    passed: () => element('system-out', {}, text),
  }[status]();
  return block('testcase', { name, classname: file, file, time: test.seconds.toFixed(3) }, [outcome]);
}

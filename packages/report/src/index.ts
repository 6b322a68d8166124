/** Every run loads this file, so each module behind it is loaded by the first call that needs it. */
export * from './data.js';
export { exitCode } from './exit-code.js';
export type { BugFileOptions } from './files.js';
export type { ReportPart } from './join/merge.js';
export type { TextStyle } from './text/style.js';

type Functions = typeof import('./file-name.js') &
  typeof import('./files.js') &
  typeof import('./github.js') &
  typeof import('./join/merge.js') &
  typeof import('./join/parse.js') &
  typeof import('./join/tests.js') &
  typeof import('./printable.js') &
  typeof import('./replay-command.js') &
  typeof import('./text/progress.js') &
  typeof import('./text/test.js') &
  typeof import('./xml/junit.js');

function lazy<Name extends keyof Functions>(path: string, name: Name): Functions[Name] {
  return ((...args: unknown[]) => require(path)[name](...args)) as Functions[Name];
}

export const testText = lazy('./text/test.js', 'testText');
export const summaryText = lazy('./text/test.js', 'summaryText');
export const progressText = lazy('./text/progress.js', 'progressText');
export const printable = lazy('./printable.js', 'printable');
export const shellWord = lazy('./replay-command.js', 'shellWord');

export const bugFiles = lazy('./files.js', 'bugFiles');
export const coverageFiles = lazy('./files.js', 'coverageFiles');
export const safeFileName = lazy('./file-name.js', 'safeFileName');
export const junitXml = lazy('./xml/junit.js', 'junitXml');
export const githubAnnotations = lazy('./github.js', 'githubAnnotations');

export const joinTests = lazy('./join/tests.js', 'joinTests');
export const mergeReports = lazy('./join/merge.js', 'mergeReports');
export const parseReport = lazy('./join/parse.js', 'parseReport');

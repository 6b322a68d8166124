import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, extname, join, relative, resolve, sep } from 'node:path';
import { bugFiles, type BugReport, coverageFiles, safeFileName, type TestReport } from '../../report/dist/index.js';
import { parseTrace, traceText } from './trace.js';

export interface SaveOptions {
  traceAnalysis?: boolean;
  actorGraph?: boolean;
  xml?: boolean;
  /** The file stems that this run has used, in lower case. Share one set, so that two tests never write the same file. */
  taken?: Set<string>;
}

/** Node's own `recursive` never returns where a folder exists and yet refuses new entries with ENOENT, as /proc does. */
function makeFolder(path: string): void {
  if (path === dirname(path) || existsSync(path)) return;
  makeFolder(dirname(path));
  try {
    mkdirSync(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
}

/** Writes a file whole or not at all. */
export function writeWhole(path: string, content: string): void {
  makeFolder(dirname(resolve(path)));
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    writeFileSync(temporary, content);
    renameSync(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

const withSlashes = (path: string): string => path.split(sep).join('/');

/**
 * Writes each bug's trace and files, and the coverage, to `outDir/FILE/TEST.*`, and notes their paths in the report.
 * If that fails the report gets a warning, and is otherwise whole. Returns the paths that were written.
 */
export function saveTest(test: TestReport, outDir: string, options: SaveOptions = {}): string[] {
  const { traceAnalysis = true, actorGraph = false, xml, taken = new Set<string>() } = options;
  const first = join(outDir, safeFileName(basename(test.file, extname(test.file))), safeFileName(test.name));
  const freeStem = (): string => {
    let stem = first;
    for (let number = 2; taken.has(resolve(stem).toLowerCase()); number++) stem = `${first}.${number}`;
    taken.add(resolve(stem).toLowerCase());
    return withSlashes(stem);
  };
  const written: string[] = [];
  const write = (path: string, content: string): void => {
    writeWhole(path, content);
    written.push(path);
  };
  const saveBug = (bug: BugReport, stem: string): void => {
    if (bug.traceText !== undefined) {
      const root = withSlashes(relative(dirname(stem), '.')) || '.';
      write(`${stem}.trace`, traceText({ ...parseTrace(bug.traceText, `The trace of ${test.name}`), root }));
      bug.trace = `${stem}.trace`;
    }
    // The text names the page, so the paths have to be known before the contents are made.
    bug.files = [`${stem}.txt`, `${stem}.html`];
    const files = bugFiles(test, bug, { traceAnalysis, actorGraph, xml });
    bug.files = files.map(({ suffix }) => stem + suffix);
    files.forEach(({ content }, index) => write(bug.files[index], content));
  };

  try {
    const stems = test.bugs.map(freeStem);
    test.bugs.forEach((bug, index) => saveBug(bug, stems[index]));
    if (test.coverage?.length) {
      const stem = stems[0] ?? freeStem();
      for (const { suffix, content } of coverageFiles(test)) write(stem + suffix, content);
    }
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall === undefined) throw error;
    for (const bug of test.bugs) {
      bug.files = bug.files.filter((path) => written.includes(path));
      if (!written.includes(bug.trace ?? '')) bug.trace = undefined;
    }
    test.warnings.push(`Could not write to the output folder ${outDir}: ${(error as Error).message}`);
  }
  return written;
}

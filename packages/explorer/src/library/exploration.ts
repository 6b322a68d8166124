import { basename, extname, join } from 'node:path';
import { junitXml, REPORT_VERSION, safeFileName, type TestReport, testText } from '../../../report/dist/index.js';
import { mainGlobal } from '../../../runtime/dist/index.js';
import { FILE_OPTIONS, type FileOptions } from '../options.js';
import { saveTest, writeWhole } from '../save.js';
import { validateOptions } from '../validation.js';

const SAVE_OPTIONS = {
  ...FILE_OPTIONS,
  junit: { type: 'boolean', description: 'Write a JUnit report of the test' },
} as const;

export type SaveOptions = Omit<FileOptions, 'outDir'> & { junit?: boolean };

/** What `explore` resolves to: one entry of the `tests` that `heddle test --json` prints, and a little more. */
export interface Exploration extends TestReport {
  /** The report as `heddle test` prints it, without colour. */
  readonly text: string;
  /** The first bug's trace as text, which the option `replay` takes. */
  readonly trace: string | undefined;
  /** Writes each bug's trace and report files into a folder, and returns their paths. */
  save(outDir: string, options?: SaveOptions): string[];
}

/** Frameworks indent an error's message, and may show it where there are no colours. */
export function plainText(report: TestReport): string {
  return testText(report, { color: false, width: Math.min(100, (process.stdout.columns || 108) - 8) });
}

export function saveFiles(report: TestReport, outDir: string, options: FileOptions): string[] {
  const { skipTraceAnalysis, actorGraph, xml } = options;
  // The graph layout needs `structuredClone`, which Jest's jsdom environment takes away.
  const lends = !('structuredClone' in globalThis);
  if (lends) Object.assign(globalThis, { structuredClone: (value: unknown) => mainGlobal.structuredClone(value) });
  try {
    return saveTest(report, outDir, { traceAnalysis: !skipTraceAnalysis, actorGraph, xml });
  } finally {
    if (lends) Reflect.deleteProperty(globalThis, 'structuredClone');
  }
}

function save(report: TestReport, outDir: string, given: SaveOptions): string[] {
  const options = validateOptions({ ...given, outDir: outDir ?? null }, SAVE_OPTIONS, { origin: 'save()' });
  const warnings = report.warnings.length;
  const written = saveFiles(report, outDir, options);
  // Here the files are all that was asked for, so failing to write them is more than a warning.
  if (report.warnings.length > warnings) throw new Error(report.warnings.pop());
  if (!options.junit) return written;
  const folder = join(outDir, safeFileName(basename(report.file, extname(report.file))));
  const path = join(folder, `${safeFileName(report.name)}.junit.xml`);
  writeWhole(path, junitXml({ version: REPORT_VERSION, tests: [report] }));
  return [...written, path];
}

/** The additions are not enumerable, so that the JSON of an exploration is that of the report. */
export function explorationOf(report: TestReport): Exploration {
  return Object.defineProperties(report, {
    text: { get: () => plainText(report) },
    trace: { get: () => report.bugs[0]?.traceText },
    save: { value: (outDir: string, options: SaveOptions = {}) => save(report, outDir, options) },
  }) as Exploration;
}

import { resolve } from 'node:path';
import { writeWhole } from '../../../explorer/dist/index.js';
import {
  exitCode,
  githubAnnotations,
  junitXml,
  printable,
  type Progress,
  progressText,
  type Report,
  REPORT_VERSION,
  summaryText,
  type TestReport,
  testText,
  type TextStyle,
} from '../../../report/dist/index.js';
import type { PrintOptions } from '../options.js';
import { blockOnWrites, divertStdout } from '../streams.js';

/** A search that is over by then shows no progress bar. */
const PROGRESS_AFTER_SECONDS = 0.5;
const CLEAR_LINE = '\r\x1b[2K';

function styleOf(stream: NodeJS.WriteStream): TextStyle {
  const { NO_COLOR, FORCE_COLOR, TERM, COLUMNS } = process.env;
  const wanted = FORCE_COLOR === undefined ? stream.isTTY && TERM !== 'dumb' : !/^(0|false)$/.test(FORCE_COLOR);
  return { color: !NO_COLOR && Boolean(wanted), width: stream.columns || Number(COLUMNS) || 80 };
}

/** All that the command prints. It holds on to the streams as they were before the user's code could patch them. */
export class Terminal {
  options: PrintOptions = {};
  readonly style = styleOf(process.stdout);

  private readonly out = process.stdout.write.bind(process.stdout);
  private readonly err = process.stderr.write.bind(process.stderr);
  private readonly cwd = process.cwd();
  private showsProgress = false;
  private hasPrinted = false;

  /** `json` is known before the flags are parsed, so that a mistake in them is a JSON document too. */
  constructor(private readonly json: boolean) {
    blockOnWrites();
    if (json) divertStdout();
  }

  /** A paragraph of the command's text. */
  say(text: string): void {
    if (this.json || this.options.silent) return;
    this.clearProgress();
    this.out(`${this.hasPrinted ? '\n' : ''}${text}\n`);
    this.hasPrinted = true;
  }

  /** A remark on standard error. */
  note(text: string): void {
    if (!this.options.silent) this.complain(text);
  }

  document(value: object): void {
    if (this.json) this.out(`${JSON.stringify(value, null, 2)}\n`);
  }

  test(test: TestReport): void {
    this.clearProgress();
    if (!this.json && !this.options.silent) this.say(testText(test, this.style));
  }

  progress(progress: Progress): void {
    const visible = process.stderr.isTTY && (this.json || process.stdout.isTTY) && process.env.TERM !== 'dumb';
    if (!visible || this.options.silent || progress.seconds < PROGRESS_AFTER_SECONDS) return;
    this.err(CLEAR_LINE + progressText(progress, styleOf(process.stderr)));
    this.showsProgress = true;
  }

  /** Prints the end of a run in every form that was asked for, and gives its exit code. */
  conclude(report: Report, footnote = ''): number {
    const { junit, silent } = this.options;
    if (junit !== undefined) this.writeJunit(report, junit);
    // Even under --silent: exit code 2 alone would not say what to mend.
    for (const error of report.errors ?? []) this.complain(error);
    if (!this.json && report.tests.length + Number(report.interrupted ?? 0) > 0) {
      this.say(summaryText({ ...report, errors: [] }, this.style) + footnote);
    }
    // The runner reads its commands from either stream.
    if (process.env.GITHUB_ACTIONS === 'true' && !silent) (this.json ? this.err : this.out)(githubAnnotations(report));
    this.document(report);
    return exitCode(report);
  }

  /** Ends a command that could not do its work. */
  refuse(message: string): number {
    return this.conclude({ version: REPORT_VERSION, tests: [], errors: [message] });
  }

  private complain(text: string): void {
    this.clearProgress();
    this.err(
      `heddle: ${text
        .split(/\r?\n/)
        .map(printable)
        .join('\n  ')
        .replace(/^(\s*)::/gm, '$1\\::')}\n`,
    );
  }

  private writeJunit(report: Report, path: string): void {
    try {
      writeWhole(resolve(this.cwd, path), junitXml(report));
    } catch (error) {
      this.complain(`Could not write ${path}: ${(error as Error).message}`);
    }
  }

  private clearProgress(): void {
    if (this.showsProgress) this.err(CLEAR_LINE);
    this.showsProgress = false;
  }
}

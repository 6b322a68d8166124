import type { Trace } from '../trace.js';
import { readTrace } from '../trace-file.js';
import { UsageError } from '../validation.js';

/** What HEDDLE_REPLAY asks for, and whether a test has answered. */
export class ReplayRequest {
  answered = false;
  /** The other tests that have come by in the trace's file. */
  private readonly neighbours: string[] = [];

  constructor(
    private readonly path: string,
    readonly trace: Trace,
  ) {}

  /** Whether the trace is this test's. */
  offer(file: string, name: string): boolean {
    if (file !== this.trace.file) return false;
    if (name !== this.trace.test) this.neighbours.push(name);
    else this.answered = true;
    return name === this.trace.test;
  }

  /** Throws unless the trace has been replayed. */
  verify(): void {
    if (this.answered) return;
    // Both `check` and heddle/mocha may ask, and one complaint is enough.
    this.answered = true;
    const { path, trace } = this;
    const advice = this.neighbours.length > 0 && ` That file ran: ${this.neighbours.join('; ')}.`;
    throw new UsageError(
      `HEDDLE_REPLAY replayed nothing: ${path} is a trace of ${trace.file} › ${trace.test}, which did not run.` +
        (advice || ' Run that file, from the folder in which the bug was found.'),
    );
  }
}

let request: ReplayRequest | undefined;

/** The one request of this process, which `check` and heddle/mocha share. */
export function replayRequest(): ReplayRequest | undefined {
  const path = process.env.HEDDLE_REPLAY?.trim();
  try {
    return path ? (request ??= new ReplayRequest(path, readTrace(path))) : undefined;
  } catch (error) {
    throw new UsageError(`HEDDLE_REPLAY: ${(error as Error).message}`);
  }
}

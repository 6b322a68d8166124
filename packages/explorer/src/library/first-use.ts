import type { TestReport } from '../../../report/dist/index.js';
import type { Iteration } from '../../../runtime/dist/index.js';
import { parseTrace, traceText } from '../trace.js';

/**
 * Notices a test that sets something up on first use, so that a replay in a new process needs a natural iteration first.
 * The command line finds that out by trying. Here it shows when the search repeats its first iteration, as it does
 * for each bug, and that takes other steps.
 */
export class FirstUse {
  private first: Iteration | undefined;
  private repeat: Iteration | undefined;

  note(iteration: Iteration): void {
    if (this.first?.outcome !== 'passed') this.first = iteration;
    else if (iteration.settings === this.first.settings) this.repeat = iteration;
  }

  markTraces({ bugs }: TestReport): void {
    const { first, repeat } = this;
    if (!first || !repeat || (first.step === repeat.step && first.allInlineCalls === repeat.allInlineCalls)) return;
    for (const bug of bugs) bug.traceText &&= traceText({ ...parseTrace(bug.traceText, 'The trace'), warmUp: true });
  }
}

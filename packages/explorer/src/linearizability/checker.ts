import { isDeepStrictEqual } from 'node:util';
import type { Call, Result } from './history.js';

/** A fresh model: each call gives what a sequential object would, after the calls before it. */
export type ModelRun = (call: Call) => Promise<Result>;

export type Equality = (actual: unknown, expected: unknown, operation: string) => boolean;

/** Where the search for an order got furthest. */
export interface Violation {
  /** The longest order that the model agrees with. */
  order: Call[];
  /** The calls that could come next, and what the model gives for each instead. */
  refused: { call: Call; expected: Result }[];
}

/**
 * Looks for an order of the calls that keeps to real time, and in which the model gives the same results (Wing and
 * Gong, JPDC 1993). Returns nothing if there is one.
 *
 * A model may hide its state in closures and private fields, so it can be neither copied nor compared. Going back
 * therefore means a fresh model and the same calls again, and states are not memoised as in Lowe's version.
 */
export async function findViolation(
  history: readonly Call[],
  freshModel: () => Promise<ModelRun>,
  equal: Equality = (actual, expected) => isDeepStrictEqual(actual, expected),
): Promise<Violation | undefined> {
  const order: Call[] = [];
  /** It has made exactly the calls in `order`. */
  let model: ModelRun | undefined;
  let furthest: Violation | undefined;

  async function extend(remaining: readonly Call[]): Promise<boolean> {
    const owed = remaining.filter((call) => !call.uncertain);
    if (owed.length === 0) return true;
    const firstEnd = Math.min(...owed.map((call) => call.end));
    const refused: Violation['refused'] = [];
    for (const call of remaining) {
      if (call.start > firstEnd) continue;
      if (model === undefined) {
        model = await freshModel();
        for (const earlier of order) await model(earlier);
      }
      const expected = await model(call);
      if (call.uncertain || agree(call, expected, equal)) {
        order.push(call);
        if (await extend(remaining.filter((other) => other !== call))) return true;
        order.pop();
      } else refused.push({ call, expected });
      model = undefined;
    }
    if (furthest === undefined || order.length > furthest.order.length) furthest = { order: [...order], refused };
    return false;
  }

  // The order in which the calls ended is nearly always the right one, so it is tried first.
  return (await extend(history.toSorted((a, b) => a.end - b.end))) ? undefined : furthest;
}

function agree({ result, operation }: Call, expected: Result, equal: Equality): boolean {
  if (!result.threw) return !expected.threw && equal(result.value, expected.value, operation);
  return expected.threw && isDeepStrictEqual(gist(result.error), gist(expected.error));
}

/** Two errors are the same if they say the same. */
function gist(error: unknown): unknown {
  return (error as Partial<Error> | null | undefined)?.message ?? error;
}

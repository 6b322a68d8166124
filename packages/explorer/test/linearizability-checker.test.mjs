import assert from 'node:assert/strict';
import fc from 'fast-check';
import { findViolation } from '../dist/linearizability/checker.js';
import { perform } from '../dist/linearizability/history.js';

/** Its state is hidden, its operations do not commute, and one of them can throw. */
function queue() {
  const items = [];
  return {
    push: (item) => void items.push(item),
    size: () => items.length,
    shift() {
      if (items.length === 0) throw new Error('Empty');
      return items.shift();
    },
  };
}

function resultOn(model, { operation, args }) {
  try {
    return { threw: false, value: model[operation](...args) };
  } catch (error) {
    return { threw: true, error };
  }
}

function* arrangements(calls) {
  yield [];
  for (const call of calls) {
    for (const rest of arrangements(calls.filter((other) => other !== call))) yield [call, ...rest];
  }
}

/** The definition itself: some arrangement holds every certain call, keeps to real time, and gives the same results. */
function bruteForce(history) {
  const gist = ({ threw, value }) => (threw ? 'threw' : value);
  return [...arrangements(history)].some((order) => {
    if (history.some((call) => !call.uncertain && !order.includes(call))) return false;
    const precedes = (a, b) => !a.uncertain && a.end < b.start;
    if (order.some((call, at) => order.slice(at + 1).some((later) => precedes(later, call)))) return false;
    const model = queue();
    return order.every((call) => gist(resultOn(model, call)) === gist(call.result) || call.uncertain);
  });
}

const invocation = fc.constantFrom(
  { operation: 'push', args: [1] },
  { operation: 'push', args: [2] },
  { operation: 'shift', args: [] },
  { operation: 'size', args: [] },
);
const moment = fc.integer({ min: 0, max: 30 });

/** Results come from a real run, in an order that may or may not lie within the calls' intervals. */
const histories = fc
  .array(
    fc.record({
      invocation,
      start: moment,
      length: fc.nat(12),
      drift: fc.integer({ min: -12, max: 24 }),
      luck: fc.nat(7),
    }),
    { minLength: 2, maxLength: 6 },
  )
  .map((drafts) => {
    const model = queue();
    return drafts
      .toSorted((a, b) => a.start + a.drift - (b.start + b.drift))
      .map(({ invocation, start, length, luck }, index) => {
        const uncertain = luck >= 6;
        const lost = { threw: true, error: new Error('Timeout') };
        const result = luck === 7 ? lost : resultOn(model, invocation);
        // The fractions keep all moments apart.
        const times = { start: start + index / 100, end: start + length + 0.5 + index / 100 };
        return { ...invocation, ...times, caller: index, uncertain, result: uncertain ? lost : result };
      });
  });

async function freshModel() {
  const model = queue();
  return (call) => perform(model, call);
}

describe('the linearizability checker', () => {
  it('agrees with brute force on generated histories', async () => {
    const numRuns = Number(process.env.HISTORIES ?? 1000);
    let violations = 0;
    const agrees = fc.asyncProperty(histories, async (history) => {
      const violation = await findViolation(history, freshModel);
      assert.equal(violation === undefined, bruteForce(history));
      if (violation === undefined) return;
      violations++;
      assert.ok(violation.refused.length > 0);
    });
    await fc.assert(agrees, { seed: 1, numRuns });
    assert.ok(violations > 0.1 * numRuns && violations < 0.9 * numRuns, `${violations} violations`);
  });
});

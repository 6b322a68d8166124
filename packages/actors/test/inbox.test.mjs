import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Envelope, Inbox } from '../dist/inbox.js';

const type = fc.constantFrom('a', 'b', 'c');
const operation = fc.oneof(
  { weight: 3, arbitrary: fc.record({ add: type, n: fc.nat(3) }) },
  fc.record({ deferred: fc.uniqueArray(type) }),
  fc.record({ types: fc.uniqueArray(type, { minLength: 1 }), least: fc.nat(3) }),
  fc.constant({ retry: true }),
  fc.record({ remove: fc.nat() }),
);

describe('an inbox', () => {
  it('gives out what a search of a plain list would', () => {
    const agrees = (operations) => {
      const inbox = new Inbox();
      let list = [];
      let selector;
      const take = (envelope, expected) => {
        assert.equal(envelope ?? undefined, expected);
        if (expected) inbox.remove(expected);
        list = list.filter((other) => other !== expected);
      };
      for (const { add, n, deferred, types, least, remove } of operations) {
        if (add) {
          list.push(new Envelope({ type: add, n }, null, null));
          inbox.add(list.at(-1));
        } else if (deferred) {
          const defers = (name) => deferred.includes(name);
          take(
            inbox.first({ defers, deferred() {} }),
            list.find(({ event }) => !defers(event.type)),
          );
        } else if (remove !== undefined) take(list[remove % list.length], list[remove % list.length]);
        else {
          if (types) selector = { types, accepts: (event) => event.n >= least, refusedUpTo: 0 };
          if (!selector) continue;
          const expected = list.find(({ event }) => selector.types.includes(event.type) && selector.accepts(event));
          take(inbox.hasNews(selector) ? inbox.select(selector) : null, expected);
        }
      }
      assert.deepEqual(
        inbox.all().map(({ serial }) => serial),
        list.map(({ serial }) => serial),
      );
    };
    fc.assert(fc.property(fc.array(operation, { maxLength: 60, size: 'max' }), agrees), { seed: 1, numRuns: 500 });
  });
});

import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Activity, Event } from '../dist/index.js';
import { EventQueue } from '../dist/queue/event-queue.js';

const TIMINGS = { timer: 0, sleep: 1, immediate: 2, ready: 4, callback: 5 };
const LATENCY = 100;

/** A queue with a clock, and the events that were posted to it. */
function world() {
  const root = new Activity(null, null);
  const queue = new EventQueue(LATENCY);
  const events = [];
  let now = 0;
  return {
    queue,
    events,
    post(kind, delay) {
      const event = new Event(root, null, TIMINGS[kind], {});
      event.due = now + (kind === 'timer' || kind === 'sleep' ? delay : 0);
      events.push(event);
      queue.add(event);
    },
    prepare: () => queue.prepare(now),
    take(event, picked) {
      queue.take(event, picked);
      now = Math.max(now, event.due);
    },
  };
}

const delay = fc.integer({ min: 1, max: 130 });
const deed = fc.oneof(
  { weight: 3, arbitrary: fc.record({ post: fc.constantFrom(...Object.keys(TIMINGS)), delay }) },
  { weight: 1, arbitrary: fc.record({ cancel: fc.nat() }) },
);
const step = fc.record({ pick: fc.option(fc.nat(), { freq: 2 }), deeds: fc.array(deed, { maxLength: 3 }) });

describe('the event queue, with many sleeps', () => {
  it('allows the same whether they are parked at once or only when a scheduler comes upon them', () => {
    const sleeps = fc.array(delay, { minLength: 100, maxLength: 160 });
    const property = fc.property(sleeps, fc.array(step, { minLength: 30, maxLength: 80 }), (delays, steps) => {
      const both = [world(), world()];
      const [eager, lazy] = both;
      const sameFixedTime = () => assert.equal(lazy.queue.nextFixedTime(), eager.queue.nextFixedTime());
      const told = new Set();
      for (const each of both) for (const ms of delays) each.post('sleep', ms);

      for (const { pick, deeds } of steps) {
        if (eager.queue.size === 0) break;
        const open = eager.prepare();
        // Reading the list parks every sleep that is shut out.
        const ids = eager.queue.candidates.enabled.map(({ id }) => id);
        const { candidates } = lazy.queue;
        assert.equal(lazy.prepare(), open);
        assert.equal(candidates.natural.id, eager.queue.candidates.natural.id);

        let { id } = candidates.natural;
        if (open) {
          for (const event of candidates.fresh) told.add(event.id);
          assert.equal(candidates.size, ids.length);
          assert.ok(ids.every((each) => told.has(each)));
        }
        if (open && pick !== null) {
          const probe = lazy.events[pick % lazy.events.length];
          assert.equal(candidates.isEnabled(probe), ids.includes(probe.id));
          if (!ids.includes(probe.id)) told.delete(probe.id);
          id = ids[pick % ids.length];
        }
        for (const each of both) each.take(each.events[id - 1], open);
        sameFixedTime();
        for (const { post, delay: ms, cancel } of deeds) {
          for (const each of both) {
            if (post !== undefined) each.post(post, ms);
            else each.queue.remove(each.events.at(-1 - (cancel % 8)));
          }
          sameFixedTime();
        }
      }
    });
    fc.assert(property, { seed: 1, numRuns: 400 });
  });

  it('does not take a new sleep for one that a timer has shut out, once that timer has fired', () => {
    const { queue, post, prepare, take } = world();
    for (let count = 0; count < 100; count++) post('sleep', 50);
    post('timer', 10);
    assert.equal(prepare(), false);
    take(queue.candidates.natural, false);
    post('sleep', 2);
    assert.equal(queue.nextFixedTime(), 50);
  });

  it('does not offer them anew each time that an immediate has shut them out', () => {
    const { queue, post, prepare, take } = world();
    for (let count = 0; count < 1000; count++) post('sleep', 50);
    let offered = 0;
    for (let count = 0; count < 200; count++) {
      post(count % 2 === 0 ? 'callback' : 'immediate');
      const open = prepare();
      assert.equal(open, count % 2 === 0);
      if (open) offered += queue.candidates.fresh.length;
      take(queue.candidates.natural, open);
    }
    assert.equal(offered, 1000 + 100);
  });
});

// Each of these passes on every run of plain Node, so no schedule may fail it.
import assert from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import crypto, { randomBytes, randomInt, randomUUID } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import timers from 'node:timers/promises';
import { promisify } from 'node:util';

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Calls `start` with a maker of callbacks that log a name, and gives the log once it has `count` entries. */
async function order(count, start) {
  const log = [];
  const events = new EventEmitter();
  const full = once(events, 'full');
  start((name) => () => log.push(name) === count && events.emit('full'));
  await full;
  return log;
}

export default {
  async 'a shorter timer that was set first fires first'() {
    const log = await order(3, (say) => [1, 2, 3].forEach((ms) => setTimeout(say(ms), ms)));
    assert.deepEqual(log, [1, 2, 3]);
  },

  async 'a sleep never ends before an earlier, shorter timer'() {
    let fired = false;
    setTimeout(() => (fired = true), 2);
    await sleep(3);
    assert.ok(fired);
  },

  async 'no timer comes between immediates that were queued together'() {
    const log = await order(3, (say) => {
      setTimeout(say('timer'), 0);
      setImmediate(say('a'));
      setImmediate(say('b'));
    });
    assert.equal(log.indexOf('b'), log.indexOf('a') + 1);
  },

  async 'from a timer, an immediate beats a new timer'() {
    const log = await order(2, (say) => {
      setTimeout(() => {
        setTimeout(say('timer'), 0);
        setImmediate(say('immediate'));
      }, 1);
    });
    assert.deepEqual(log, ['immediate', 'timer']);
  },

  async 'from an I/O callback, an immediate beats a new timer and new I/O'() {
    const log = await order(3, (say) => {
      randomBytes(4, () => {
        setTimeout(say('timer'), 0);
        randomBytes(4, say('io'));
        setImmediate(say('immediate'));
      });
    });
    assert.equal(log[0], 'immediate');
  },

  async 'a timer has a handle like that of Node'() {
    let calls = 0;
    const handle = setTimeout(
      function (a, b) {
        calls++;
        assert.deepEqual([this === handle, a, b], [true, 1, 2]);
      },
      1,
      1,
      2,
    );
    assert.deepEqual([handle.unref().hasRef(), handle.ref().hasRef()], [false, true]);
    await sleep(2);
    handle.refresh();
    await sleep(2);
    assert.equal(calls, 2);
    clearTimeout(+setTimeout(assert.fail, 1));
    clearInterval(setTimeout(assert.fail, 1));
    setTimeout(assert.fail, 1).close().refresh();
    clearImmediate(setImmediate(assert.fail));
    assert.throws(() => setTimeout('code'), { code: 'ERR_INVALID_ARG_TYPE' });
    await sleep(3);
  },

  async 'an interval can clear itself'() {
    let ticks = 0;
    await order(1, (say) => {
      const handle = setInterval(() => {
        if (++ticks < 3) return;
        clearInterval(handle);
        setTimeout(say('done'), 5);
      }, 1);
    });
    assert.equal(ticks, 3);
  },

  async 'timers/promises gives values, ticks and abort errors'() {
    assert.equal(await timers.setTimeout(1, 'value'), 'value');
    assert.equal(await timers.setImmediate('value'), 'value');
    assert.equal(await promisify(setTimeout)(1, 'value'), 'value');
    await timers.scheduler.wait(1);
    await timers.scheduler.yield();
    const controller = new AbortController();
    const aborted = timers.setTimeout(1000, null, { signal: controller.signal });
    controller.abort('why');
    await assert.rejects(aborted, { name: 'AbortError', code: 'ABORT_ERR', cause: 'why' });
    await assert.rejects(timers.setTimeout(1, null, { signal: controller.signal }), { name: 'AbortError' });
    const ticks = [];
    for await (const tick of timers.setInterval(1, 'tick')) if (ticks.push(tick) === 3) break;
    assert.deepEqual(ticks, ['tick', 'tick', 'tick']);
  },

  async 'AbortSignal.timeout aborts a long wait'() {
    const signal = AbortSignal.timeout(2);
    await assert.rejects(timers.setTimeout(5000, null, { signal }), { name: 'AbortError' });
    assert.equal(signal.reason.name, 'TimeoutError');
  },

  async 'all clocks move forward together'() {
    const [date, precise, time, big] = [new Date(), performance.now(), process.hrtime(), process.hrtime.bigint()];
    assert.ok(performance.now() > precise);
    await sleep(12);
    const [seconds, nanoseconds] = process.hrtime(time);
    const elapsed = [new Date() - date, performance.now() - precise, seconds * 1e3 + nanoseconds / 1e6];
    assert.ok([...elapsed, Number(process.hrtime.bigint() - big) / 1e6].every((ms) => ms >= 10));
  },

  async 'performance marks see the same clock'() {
    performance.mark('before');
    await sleep(12);
    assert.ok(performance.measure('sleep', 'before').duration >= 10);
    assert.ok(performance.mark('after').startTime <= performance.now());
    performance.clearMarks();
    performance.clearMeasures();
  },

  'Date is still Date'() {
    class Stamp extends Date {}
    assert.ok(new Stamp() instanceof Stamp && new Stamp() instanceof Date);
    assert.deepEqual([new Date().constructor, Date.name, typeof Date()], [Date, 'Date', 'string']);
    assert.equal(new Date(5).getTime() + Date.UTC(1970, 0, 1), 5);
  },

  'a loop that watches the clock ends'() {
    const end = Date.now() + 5;
    while (Date.now() < end);
    assert.ok(Date.now() >= end);
  },

  async 'a loop of immediates lets a timer fire'() {
    let done = false;
    setTimeout(() => (done = true), 2);
    while (!done) await new Promise(setImmediate);
  },

  async 'random values are in range, and distinct'() {
    const values = Array.from({ length: 50 }, Math.random);
    assert.ok(values.every((value) => value >= 0 && value < 1));
    assert.equal(new Set(values).size, values.length);
    assert.ok([5, 6].includes(randomInt(5, 7)));
    assert.match(randomUUID(), /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
    assert.notEqual(globalThis.crypto.randomUUID(), randomUUID());
    assert.equal((await promisify(randomBytes)(9)).length, 9);
    assert.deepEqual(
      [...crypto.randomFillSync(new Uint16Array(4), 1, 2)].filter((_, index) => index % 3 === 0),
      [0, 0],
    );
    assert.throws(() => randomInt(0), { code: 'ERR_OUT_OF_RANGE' });
  },

  async 'async context reaches immediates and intervals'() {
    const storage = new AsyncLocalStorage();
    const seen = (id) =>
      storage.run(id, async () => {
        const first = await new Promise((resolve) => setImmediate(() => resolve(storage.getStore())));
        return new Promise((resolve) => {
          const handle = setInterval(() => resolve([first, storage.getStore()], clearInterval(handle)), 1);
        });
      });
    assert.deepEqual((await Promise.all([seen(1), seen(2)])).flat(), [1, 1, 2, 2]);
    storage.disable();
  },

  async 'a function that only sometimes passes on a promise is no stand-in'() {
    const inFlight = new Map();
    let loads = 0;
    const start = (id) =>
      inFlight
        .set(
          id,
          sleep(1).then(() => ++loads),
        )
        .get(id);
    const get = async (id) => (id === 0 ? 0 : (inFlight.get(id) ?? start(id)));
    await get(0);
    const first = get(1);
    assert.ok(inFlight.has(1));
    assert.deepEqual(await Promise.all([first, get(1)]), [1, 1]);
  },

  async 'a poll of one stand-in sees the write of another'() {
    const db = {
      value: 0,
      async get() {
        return this.value;
      },
      async set(value) {
        this.value = value;
      },
    };
    const poll = async () => {
      while ((await db.get()) === 0);
    };
    await Promise.all([poll(), db.set(1)]);
  },

  async 'a stand-in that throws is caught by its caller'() {
    const rejecting = () => Promise.reject(new Error('down'));
    const throwing = async () => {
      throw new Error('down');
    };
    await Promise.all([assert.rejects(rejecting(), /down/), assert.rejects(throwing(), /down/)]);
  },
};

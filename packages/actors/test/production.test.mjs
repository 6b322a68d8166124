import assert from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import { node } from '../../../test/support/project.mjs';
import { Actor, createActorRuntime, EventGroup, StateMachine } from '../dist/index.js';

const ENTRY = JSON.stringify(createRequire(import.meta.url).resolve('../dist/entries/actors.js'));

describe('the production runtime', () => {
  for (const [style, wrap] of [
    ['sync', (handler) => handler],
    ['async', (handler) => async () => handler()],
  ]) {
    it(`lets others, timers and I/O go on beside a busy ${style} actor`, async () => {
      class Spinner extends Actor {
        on = { spin: wrap(() => this.send(this.self, { type: 'spin' })) };
      }
      const runtime = createActorRuntime();
      const [other, group] = [runtime.probe(), new EventGroup()];
      runtime.send(runtime.create(Spinner), { type: 'spin' });
      await sleep(2);
      await readFile(new URL(import.meta.url));
      runtime.send(other, { type: 'hello' }, { group });
      await group.done();
      await runtime.stop();
      assert.deepEqual(other.events, [{ type: 'hello' }]);
    });
  }

  it('reports a failure, halts that actor alone, and rejects its group', async () => {
    class Fragile extends Actor {
      on = { break: () => assert.fail('broken') };
    }
    const runtime = createActorRuntime();
    const seen = [];
    for (const topic of ['failure', 'drop', 'halt']) runtime.on(topic, ({ text }) => seen.push(text));
    const [fragile, other, group] = [runtime.create(Fragile), runtime.probe(), new EventGroup()];
    runtime.send(fragile, { type: 'break' }, { group });
    runtime.send(fragile, { type: 'next' });
    await assert.rejects(group.done(), /broken/);
    runtime.send(other, { type: 'alive' });
    await runtime.idle();
    assert.deepEqual(seen, ['Fragile(1) fails: broken', 'Fragile(1) drops next (halting)', 'Fragile(1) halts']);
    assert.equal(other.events.length, 1);
  });

  it('ends the process on a failure that nobody listens for', async () => {
    const program = `const { Actor, createActorRuntime } = require(${ENTRY});
      createActorRuntime().create(class extends Actor { onStart() { throw new Error('unheard'); } });`;
    const { code, stderr } = await node(['-e', program]);
    assert.equal(code, 1);
    assert.match(stderr, /Error: unheard/);
  });

  it('patches nothing, and lets the process end once it is stopped', async () => {
    const program = `const watched = () => [setTimeout, setImmediate, Date, Date.now, Math.random, performance.now,
        process.emit, process.hrtime, console.log, require('fs').readFile, require('timers/promises').setTimeout];
      const before = watched();
      const { Actor, createActorRuntime } = require(${ENTRY});
      const runtime = createActorRuntime();
      runtime.create(class extends Actor { onStart() { this.startPeriodicTimer(3600_000, { type: 'tick' }); } });
      runtime.idle().then(runtime.stop).then(() => require('assert').deepStrictEqual(watched(), before));`;
    assert.deepEqual(await node(['-e', program]).then(({ code, output }) => [code, output]), [0, '']);
  });

  it("runs handlers in the runtime's async context, not in a sender's", async () => {
    const storage = new AsyncLocalStorage();
    const seen = [];
    class Reader extends Actor {
      on = { read: () => seen.push(storage.getStore()) };
    }
    const runtime = storage.run('start-up', createActorRuntime);
    storage.run('request', () => runtime.send(runtime.create(Reader), { type: 'read' }));
    await runtime.idle();
    storage.disable();
    assert.deepEqual(seen, ['start-up']);
  });

  it('drains a million events, of which half stay deferred through half a million transitions', async () => {
    let next = 0;
    class Gate extends StateMachine {
      states = {
        shut: { start: true, on: { job: 'defer', knock: { goto: 'ajar' }, open: { goto: 'open' } } },
        ajar: { on: { job: 'defer', knock: { goto: 'shut' } } },
        open: { on: { job: ({ n }) => assert.equal(n, next++) } },
      };
    }
    const runtime = createActorRuntime();
    const gate = runtime.create(Gate);
    for (let n = 0; n < 500_000; n++) {
      runtime.send(gate, { type: 'job', n });
      runtime.send(gate, { type: 'knock' });
    }
    runtime.send(gate, { type: 'open' });
    await runtime.idle();
    assert.equal(next, 500_000);
  });
});

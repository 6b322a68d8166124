// What holds for actors on every runtime. Each case gets a runtime; one in `failures` must fail with the given message.
import assert from 'node:assert/strict';
import { Actor, EventGroup, SharedCounter, SharedMap, SharedRegister } from '../../dist/index.js';

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const types = (probe) => probe.events.map(({ type }) => type);

/** Creates a `Worker` with the members that `members(actor)` gives, and sends it events. A string is an event's type. */
function start(runtime, members, ...events) {
  class Worker extends Actor {
    constructor() {
      super();
      Object.assign(this, members(this));
    }
  }
  const ref = runtime.create(Worker);
  for (const event of events) runtime.send(ref, typeof event === 'string' ? { type: event } : event);
  return ref;
}

function entries(runtime, topic) {
  const seen = [];
  runtime.on(topic, (entry) => seen.push(entry));
  return seen;
}

export const rules = {
  async 'gives the initial event to the constructor and to onStart, and runs no action in create or send'(runtime) {
    const seen = [];
    class Greeter extends Actor {
      constructor(initial) {
        super();
        seen.push(`new ${initial.type} as ${this.self.name}`);
      }
      on = { hello: () => seen.push('hello') };
      onStart(initial) {
        seen.push(`start ${initial.type}`);
      }
    }
    runtime.send(runtime.create(Greeter, { type: 'setup' }, { name: 'greeter' }), { type: 'hello' });
    assert.deepEqual(seen, ['new setup as greeter']);
    await runtime.idle();
    assert.deepEqual(seen, ['new setup as greeter', 'start setup', 'hello']);
  },

  async "keeps each sender's events in order"(runtime) {
    const sink = runtime.probe();
    for (const type of ['a', 'b']) {
      start(
        runtime,
        (actor) => ({ on: { n: ({ n }) => actor.send(sink, { type, n }) } }),
        ...[1, 2, 3].map((n) => ({ type: 'n', n })),
      );
    }
    await runtime.idle();
    const from = (sender) => sink.events.filter(({ type }) => type === sender).map(({ n }) => n);
    assert.deepEqual(
      [from('a'), from('b')],
      [
        [1, 2, 3],
        [1, 2, 3],
      ],
    );
  },

  async 'takes no event while an async handler is under way'(runtime) {
    const seen = [];
    const slow = async () => {
      seen.push('begins');
      await sleep(2);
      seen.push('ends');
    };
    start(runtime, () => ({ on: { slow, quick: async () => void seen.push('quick') } }), 'slow', 'quick', 'slow');
    await runtime.idle();
    assert.deepEqual(seen, ['begins', 'ends', 'quick', 'begins', 'ends']);
  },

  async 'lets no actor in at an await that does not wait'(runtime) {
    const counter = new SharedCounter();
    const add = async () => {
      const value = counter.get();
      await null;
      counter.set(value + 1);
    };
    for (let count = 0; count < 3; count++) start(runtime, () => ({ on: { add } }), 'add', 'add');
    await runtime.idle();
    assert.equal(counter.get(), 6);
  },

  async 'receives the oldest event that fits, and leaves the rest in order'(runtime) {
    const seen = [];
    const members = (actor) => ({
      on: { '*': ({ type, n }) => seen.push(`${type}${n}`) },
      async onStart() {
        const first = await actor.receive(['b', 'c'], ({ n }) => n > 1);
        const second = await actor.receive('b');
        seen.push(`got ${first.type}${first.n} ${second.type}${second.n}`);
      },
    });
    const ref = start(runtime, members, { type: 'a', n: 5 }, { type: 'b', n: 1 }, { type: 'c', n: 0 });
    await runtime.idle();
    assert.deepEqual(seen, []);
    runtime.send(ref, { type: 'c', n: 2 });
    runtime.send(ref, { type: 'b', n: 3 });
    await runtime.idle();
    assert.deepEqual(seen, ['got c2 b1', 'a5', 'c0', 'b3']);
  },

  async 'ends a receive with its action, so that the loser of a race takes no event'(runtime) {
    const seen = [];
    const members = (actor) => ({
      on: { late: () => seen.push('handler') },
      onStart: () => Promise.race([actor.receive('late'), actor.receive('early')]).then(({ type }) => seen.push(type)),
    });
    const ref = start(runtime, members, 'early');
    await runtime.idle();
    runtime.send(ref, { type: 'late' });
    await runtime.idle();
    assert.deepEqual(seen, ['early', 'handler']);
  },

  async 'halts when the action has ended, and drops its events from then on'(runtime) {
    const [drops, halts, sink] = [entries(runtime, 'drop'), entries(runtime, 'halt'), runtime.probe()];
    const members = (actor) => ({
      on: {
        quit() {
          actor.halt();
          actor.send(sink, { type: 'after halt()' });
        },
      },
      onHalt: () => sleep(1).then(() => actor.send(sink, { type: 'onHalt' })),
    });
    const ref = start(runtime, members, 'quit', 'queued');
    await runtime.idle();
    runtime.send(ref, { type: 'later' });
    assert.deepEqual(types(sink), ['after halt()', 'onHalt']);
    assert.deepEqual(
      drops.map(({ event }) => event.type),
      ['queued', 'later'],
    );
    assert.deepEqual(
      halts.map(({ actor }) => actor),
      [ref],
    );
  },

  async 'lets onError carry on or halt, after a throw, a rejection or an unhandled event'(runtime) {
    const seen = [];
    const members = () => ({
      on: {
        sync: () => assert.fail('one'),
        async: () => sleep(1).then(() => assert.fail('two')),
        last: () => assert.fail('three'),
      },
      onUnhandled: ({ type }) => seen.push(`unhandled ${type}`),
      onError(error, { type }) {
        seen.push(`${type}: ${error.message.split('.')[0]}`);
        return type === 'last' ? 'halt' : 'continue';
      },
      onHalt: () => seen.push('halted'),
    });
    start(runtime, members, 'sync', 'async', 'odd', 'last', 'sync');
    await runtime.idle();
    assert.deepEqual(seen, [
      'sync: one',
      'async: two',
      'unhandled odd',
      "odd: Worker(1) cannot handle 'odd'",
      'last: three',
      'halted',
    ]);
  },

  async 'delivers one-shot and periodic timers, in due order, and nothing from a stopped one'(runtime) {
    const seen = [];
    await new Promise((done) => {
      let periodic;
      start(runtime, (actor) => ({
        on: {
          first: () => seen.push('first'),
          tick() {
            if (seen.push('tick') < 4) return;
            periodic.stop();
            actor.startTimer(8, { type: 'end' });
          },
          end: done,
        },
        async onStart() {
          const stale = actor.startTimer(1, { type: 'stale' });
          actor.startTimer(1, { type: 'first' });
          periodic = actor.startPeriodicTimer(2, { type: 'tick' });
          await sleep(10);
          stale.stop();
        },
      }));
    });
    assert.deepEqual(seen, ['first', 'tick', 'tick', 'tick']);
  },

  async 'follows an event group through sends, creations and receives'(runtime) {
    const group = new EventGroup('order');
    const [inside, outside] = [runtime.probe(), runtime.probe()];
    const dequeues = entries(runtime, 'log');
    class Child extends Actor {
      async onStart(parent) {
        await sleep(2);
        this.send(parent, { type: 'reply' });
      }
    }
    const members = (actor) => ({
      on: {
        async go() {
          actor.create(Child, actor.self);
          actor.send(outside, { type: 'apart' }, { group: null });
          await actor.receive('reply');
          actor.group.result = 42;
          actor.send(inside, { type: 'last' });
        },
      },
    });
    runtime.send(start(runtime, members), { type: 'go' }, { group });
    assert.equal(await group.done(), 42);
    assert.deepEqual(types(inside), ['last']);
    const sends = dequeues.filter(({ kind }) => kind === 'send').map((entry) => [entry.event.type, entry.group?.name]);
    assert.deepEqual(sends, [
      ['go', 'order'],
      ['apart', undefined],
      ['reply', 'order'],
      ['last', 'order'],
    ]);
  },

  async 'ends a group whose event is dropped'(runtime) {
    const group = new EventGroup();
    const ref = start(runtime, (actor) => ({ on: { quit: () => actor.halt() } }), 'quit');
    runtime.send(ref, { type: 'lost' }, { group });
    assert.equal(await group.done(), undefined);
  },

  async 'shares a counter, a register and a map'(runtime) {
    const [counter, register, map] = [new SharedCounter(10), new SharedRegister(null), new SharedMap([['hits', 0]])];
    const winners = [];
    const members = ({ self }) => ({
      async onStart() {
        counter.add(3);
        await sleep(1);
        counter.decrement();
        if (register.compareAndSet(null, self)) winners.push('register');
        if (map.add('owner', self)) winners.push('map');
        map.update('hits', (hits) => hits + 1);
      },
    });
    for (let count = 0; count < 3; count++) start(runtime, members);
    await runtime.idle();
    assert.deepEqual([counter.increment(), map.get('hits'), winners], [17, 3, ['register', 'map']]);
    assert.deepEqual(
      [map.compareAndSet('hits', 2, 9), map.compareAndSet('hits', 3, 4), map.delete('owner')],
      [false, true, true],
    );
    assert.deepEqual(map.entries(), [['hits', 4]]);
    assert.throws(() => register.update(async () => 1), /takes a sync function/);
  },

  async 'stops: a running handler ends, a receive is aborted, timers stop, and every onHalt runs'(runtime) {
    const seen = [];
    const onHalt = () => seen.push('onHalt');
    const ticking = (actor) => ({
      on: { tick() {} },
      onStart: () => actor.startPeriodicTimer(1, { type: 'tick' }),
      onHalt,
    });
    const waiting = (actor) => ({ onStart: () => actor.receive('never').finally(() => seen.push('finally')), onHalt });
    const stubborn = (actor) => ({
      async onStart() {
        for (;;) await actor.receive('never').catch(() => {});
      },
      onHalt,
    });
    for (const members of [ticking, waiting, stubborn]) start(runtime, members);
    await runtime.idle();
    await new Promise((begun) => {
      const work = () => (begun(), sleep(3).then(() => seen.push('ends')));
      start(runtime, () => ({ on: { work }, onHalt }), 'work', 'work');
    });
    await runtime.stop();
    assert.deepEqual(seen.sort(), ['ends', 'finally', 'onHalt', 'onHalt', 'onHalt', 'onHalt']);
    assert.throws(() => start(runtime, () => ({})), /the runtime has been stopped/);
  },

  async 'logs each create, send, dequeue, timer and halt, until the listener leaves'(runtime) {
    const texts = [];
    const leave = runtime.on('log', ({ text }) => texts.push(text));
    await new Promise((onHalt) => {
      const on = (actor) => ({ nap: ({ ms }) => actor.startTimer(ms, { type: 'alarm' }), alarm: () => actor.halt() });
      start(runtime, (actor) => ({ on: on(actor), onHalt }), { type: 'nap', ms: 2 });
    });
    await runtime.idle();
    leave();
    runtime.probe();
    assert.deepEqual(texts, [
      'Worker(1) is created',
      'The program sends nap { ms: 2 } to Worker(1)',
      'Worker(1) handles nap { ms: 2 }',
      'Worker(1) starts a 2 ms timer for alarm',
      'Worker(1) is sent alarm by its 2 ms timer',
      'Worker(1) handles alarm',
      'Worker(1) halts',
    ]);
  },

  async 'stays usable after a constructor has thrown'(runtime) {
    const members = (actor) => {
      actor.startPeriodicTimer(1, { type: 'tick' });
      actor.send(actor.self, { type: 'early' });
      throw new Error('no config');
    };
    assert.throws(() => start(runtime, members), /no config/);
    await runtime.idle();
  },
};

const handling = (go) => (runtime) => start(runtime, (actor) => ({ on: { go: () => go(actor) } }), 'go');
const unswallowed = (go) => (runtime) =>
  start(runtime, (actor) => ({ on: { go: () => go(actor) }, onError: () => 'continue' }), 'go');

export const failures = {
  'an exception': [handling(() => assert.fail('broken')), /^broken$/],
  'a rejection': [handling(() => sleep(1).then(() => assert.fail('broken'))), /^broken$/],
  'an exception in onError': [
    (runtime) => start(runtime, () => ({ onError: () => assert.fail('worse') }), 'odd'),
    /^worse$/,
  ],
  'an unhandled event': [
    (runtime) => start(runtime, () => ({}), 'toString'),
    /^Worker\(1\) cannot handle 'toString'\./,
  ],
  'a must-handle event that is dropped': [
    (runtime) => runtime.send(handling((actor) => actor.halt())(runtime), { type: 'bill' }, { mustHandle: true }),
    /^'bill' must be handled, but Worker\(1\) has halted\.$/,
  ],
  'a send of something that is no event': [
    unswallowed((actor) => actor.send(actor.self, 'ping')),
    /^Worker\(1\), handling 'go', sends 'ping', which is no event\./,
  ],
  'a send to an actor itself': [
    unswallowed((actor) => actor.send(actor, { type: 'ping' })),
    /sends 'ping' to the Worker object itself, which is no actor's address/,
  ],
  'a timer with no delay': [unswallowed((actor) => actor.startTimer(NaN, { type: 'x' })), /starts a timer of NaN ms/],
  'a receive that is not awaited': [unswallowed((actor) => void actor.receive('x')), /does not wait for it/],
  'a predicate that throws': [
    (runtime) => start(runtime, (actor) => ({ onStart: () => actor.receive('x', () => assert.fail('picky')) }), 'x'),
    /^picky$/,
  ],
  'a class that is no actor': [
    (runtime) => runtime.create(Map),
    /creates \[Function: Map\], which is no class that extends Actor/,
  ],
  'an actor made with new': [() => new (class Clerk extends Actor {})(), /runtime\.create\(Clerk\), not with new/],
  'states in a plain actor': [(runtime) => start(runtime, () => ({ states: {} })), /must extend StateMachine/],
  'a deferral in a plain actor': [(runtime) => start(runtime, () => ({ on: { x: 'defer' } })), /extend StateMachine/],
};

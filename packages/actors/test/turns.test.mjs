import assert from 'node:assert/strict';
import fc from 'fast-check';
import { createActorRuntime, EventGroup, StateMachine } from '../dist/index.js';

const ACTORS = 3;
const TYPES = ['a', 'b', 'c'];
const STATES = ['first', 'second'];
/** The actions stop doing anything after this many, so that every program ends. */
const FUEL = 40;

const type = fc.constantFrom(...TYPES);
const sending = fc.record({ to: fc.nat(ACTORS - 1), type, mustHandle: fc.boolean(), ownGroup: fc.boolean() });
const action = fc.record({
  sends: fc.array(sending, { maxLength: 2 }),
  last: fc.constantFrom('return', 'return', 'return', 'return', 'await', 'goto', 'raise', 'throw', 'halt', 'stop'),
});
const reaction = fc.oneof({ weight: 5, arbitrary: action }, fc.constantFrom('defer', 'ignore'));
const state = fc.record(Object.fromEntries(TYPES.map((name) => [name, reaction])));
const program = fc.record({
  machines: fc.array(fc.tuple(state, state), { minLength: ACTORS, maxLength: ACTORS }),
  sends: fc.array(sending, { minLength: 1, maxLength: 4 }),
});

/** Runs the program, and returns all that its actors and listeners saw. */
async function historyOf({ machines, sends }, logs) {
  const history = [];
  const refs = [];
  let fuel = FUEL;
  let serial = 0;
  const send = (sender, { to, type, mustHandle, ownGroup }) => {
    const group = ownGroup ? new EventGroup(`group ${serial}`) : undefined;
    sender.send(refs[to], { type, serial: serial++ }, { mustHandle, group });
    if (group) groups.push(group);
  };
  const groups = [];
  const runtime = createActorRuntime();

  class Scripted extends StateMachine {
    constructor(tables) {
      super();
      const on = (table) =>
        Object.fromEntries(
          TYPES.map((name) => [name, table[name].sends ? (event) => this.act(table[name], event) : table[name]]),
        );
      this.states = { first: { start: true, on: on(tables[0]) }, second: { on: on(tables[1]) } };
    }

    act({ sends, last }, event) {
      history.push(`${this.self} in ${this.state} got ${event.type} ${event.serial} of ${this.group?.name}`);
      if (fuel-- <= 0) return;
      for (const each of sends) send(this, each);
      if (last === 'await') return Promise.resolve();
      if (last === 'goto') this.goto(STATES.find((name) => name !== this.state));
      if (last === 'raise') this.raise({ type: 'a', serial: serial++ });
      if (last === 'throw') throw new Error('thrown');
      if (last === 'halt') this.halt();
      if (last === 'stop') runtime.halt(this.self);
    }

    onError(_error, event) {
      return event.type === 'c' ? 'fail' : 'continue';
    }
  }

  if (logs) runtime.on('log', () => {});
  for (const topic of ['failure', 'drop', 'halt']) runtime.on(topic, ({ text }) => history.push(text));
  for (const tables of machines) refs.push(runtime.create(Scripted, tables));
  for (const each of sends) {
    await runtime.idle();
    send(runtime, each);
  }
  await runtime.idle();
  await runtime.stop();
  const ends = await Promise.allSettled(groups.map((group) => group.done()));
  return [...history, ...ends.map(({ status }) => status)];
}

describe("an actor's turn", () => {
  // Without a log, a lone event takes a shorter path, in an envelope that is used again.
  it('does the same with and without a log', async () => {
    const agrees = async (given) => assert.deepEqual(await historyOf(given, false), await historyOf(given, true));
    await fc.assert(fc.asyncProperty(program, agrees), { seed: 1, numRuns: 400 });
  });
});

// Raft under test, and the production runtime beside XState's actors.
import { createRequire } from 'node:module';
import { inFreshProcess, loadHeddle, median, printTable, whole } from './support/measure.mjs';

const require = createRequire(import.meta.url);
const ROUNDS = 3;
const MESSAGES = 300_000;
const RAFT_STEPS = 200;

/** Each shape of work is done by both. It calls `finish` after `count` messages. */
const SHAPES = {
  'Ping-pong, 2 actors': { actors: 2, tokens: 1 },
  'Ring of 100 actors, 10 tokens': { actors: 100, tokens: 10 },
  'The same, changing state on each message': { actors: 100, tokens: 10, toggles: true },
};

const RINGS = {
  heddle({ actors, tokens, toggles }, pass) {
    const { Actor, StateMachine, createActorRuntime } = require('heddle/actors');
    const ring = [];
    class Plain extends Actor {
      on = { token: ({ at }) => pass() && this.send(ring[(at + 1) % actors], { type: 'token', at: at + 1 }) };
    }
    class Toggling extends StateMachine {
      forward = ({ at }) => pass() && this.send(ring[(at + 1) % actors], { type: 'token', at: at + 1 });
      states = {
        even: { start: true, on: { token: { goto: 'odd', do: this.forward } } },
        odd: { on: { token: { goto: 'even', do: this.forward } } },
      };
    }
    const runtime = createActorRuntime();
    while (ring.length < actors) ring.push(runtime.create(toggles ? Toggling : Plain));
    return () => spread(actors, tokens, (at) => runtime.send(ring[at], { type: 'token', at }));
  },

  /** XState's quickest forms: a bare callback actor, or a machine whose action sends directly. */
  xstate({ actors, tokens, toggles }, pass) {
    const { createActor, createMachine, fromCallback } = require('xstate');
    const ring = [];
    const forward = ({ at }) => pass() && ring[(at + 1) % actors].send({ type: 'token', at: at + 1 });
    const actions = ({ event }) => forward(event);
    const logic = toggles
      ? createMachine({
          initial: 'even',
          states: {
            even: { on: { token: { target: 'odd', actions } } },
            odd: { on: { token: { target: 'even', actions } } },
          },
        })
      : fromCallback(({ receive }) => receive(forward));
    while (ring.length < actors) ring.push(createActor(logic).start());
    return () => spread(actors, tokens, (at) => ring[at].send({ type: 'token', at }));
  },
};

function spread(actors, tokens, send) {
  for (let token = 0; token < tokens; token++) send(Math.floor((token * actors) / tokens));
}

const MEASURES = {
  async ring(contender, shape) {
    let rate;
    // The first pass warms the engine up.
    for (let pass = 0; pass < 2; pass++) {
      let left = MESSAGES;
      let finish;
      const finished = new Promise((resolve) => (finish = resolve));
      const start = RINGS[contender](SHAPES[shape], () => --left > 0 || void finish());
      await new Promise(setImmediate);
      const started = performance.now();
      start();
      await finished;
      rate = (1000 * MESSAGES) / (performance.now() - started);
    }
    return rate;
  },

  /** The cluster never stops, and the test never settles, so every iteration runs to the step limit. */
  async raft() {
    const search = await loadHeddle();
    const { fixed } = await import('../../fixtures/samples/raft/test.ts');
    const test = () => fixed().then(() => new Promise(() => {}));
    await search(test, { maxSteps: RAFT_STEPS, timeout: 1 });
    const { iterations, seconds, steps, status } = await search(test, { maxSteps: RAFT_STEPS, timeout: 2 });
    if (status !== 'passed' || steps.min !== RAFT_STEPS) throw new Error(`Raft ${status} after ${steps.min} steps.`);
    return iterations / seconds;
  },

  /** Nanoseconds for each event. Half are deferred until the end, while the other half change the state. */
  async inbox(size) {
    const { StateMachine, createActorRuntime } = require('heddle/actors');
    let handled = 0;
    class Gate extends StateMachine {
      states = {
        shut: { start: true, on: { job: 'defer', knock: { goto: 'ajar' }, open: { goto: 'open' } } },
        ajar: { on: { job: 'defer', knock: { goto: 'shut' }, open: { goto: 'open' } } },
        open: { on: { job: () => handled++ } },
      };
    }
    const runtime = createActorRuntime();
    const gate = runtime.create(Gate);
    for (let sent = 0; sent < size; sent++) runtime.send(gate, { type: sent % 2 === 0 ? 'job' : 'knock' });
    runtime.send(gate, { type: 'open' });
    const started = performance.now();
    await runtime.idle();
    if (handled !== size / 2) throw new Error(`${handled} of ${size / 2} jobs were handled.`);
    return (1e6 * (performance.now() - started)) / size;
  },
};

/** The median of each measure. They take turns, so that a drift in the machine's speed hits them alike. */
function medians(...measures) {
  const rounds = Array.from({ length: ROUNDS }, () => measures.map((args) => inFreshProcess(import.meta.url, args)));
  return measures.map((_, index) => median(rounds.map((round) => round[index])));
}

const [name, ...args] = process.argv.slice(2);
if (name !== undefined) console.log(await MEASURES[name](...args));
else {
  const [raft] = medians(['raft']);
  printTable(['Under test', 'Iterations a second'], [[`Raft, ${RAFT_STEPS} steps an iteration`, whole(raft)]]);
  console.log();
  const rows = Object.keys(SHAPES).map((shape) => {
    const [heddle, xstate] = medians(['ring', 'heddle', shape], ['ring', 'xstate', shape]);
    return [shape, whole(heddle), whole(xstate), (heddle / xstate).toFixed(1)];
  });
  printTable(['Messages a second in production', 'Heddle', 'XState', 'Heddle ÷ XState'], rows);
  console.log();
  const sizes = [250_000, 500_000, 1_000_000];
  const costs = medians(...sizes.map((size) => ['inbox', size]));
  printTable(
    ['Inbox, half of it deferred', 'Nanoseconds an event'],
    sizes.map((size, index) => [`${whole(size)} events`, whole(costs[index])]),
  );
}

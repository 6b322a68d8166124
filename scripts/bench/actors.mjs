// Raft under test, and the production runtime beside XState's actors. Seconds are processor time.
import { createRequire } from 'node:module';
import { inFreshProcess, loadHeddle, median, printTable, whole } from './support/measure.mjs';

const require = createRequire(import.meta.url);
const ROUNDS = 3;
const MESSAGES = 20_000;
const TURNS = 40;
const TURN_SECONDS = 0.025;
const RAFT_SECONDS = 0.4;
const RAFT_STEPS = 200;
const RAFT_ITERATIONS = 5000;

/** Actors stand in a ring, and hand each token to the next one for as long as `pass()` says so. */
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

  machine: xstateRing(({ createMachine }, forward, toggles) => {
    const actions = ({ event }) => forward(event);
    const to = (target) => ({ on: { token: { target, actions } } });
    return createMachine(toggles ? { initial: 'even', states: { even: to('odd'), odd: to('even') } } : to(undefined));
  }),
  transition: xstateRing(({ fromTransition }, forward) =>
    fromTransition((state, event) => (forward(event), state), {}),
  ),
  callback: xstateRing(({ fromCallback }, forward) => fromCallback(({ receive }) => receive(forward))),
};

/** XState's quickest way to send: straight to the actor. It runs the receiver inside that call, and never yields. */
function xstateRing(logicOf) {
  return ({ actors, tokens, toggles }, pass) => {
    const xstate = require('xstate');
    const ring = [];
    const forward = ({ at }) => pass() && ring[(at + 1) % actors].send({ type: 'token', at: at + 1 });
    const logic = logicOf(xstate, forward, toggles);
    while (ring.length < actors) ring.push(xstate.createActor(logic).start());
    return () => spread(actors, tokens, (at) => ring[at].send({ type: 'token', at }));
  };
}

function spread(actors, tokens, send) {
  for (let token = 0; token < tokens; token++) send(Math.floor((token * actors) / tokens));
}

/** The processor time of all threads, which other programs on the machine disturb less than they do the clock. */
function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** How often `work` gets through in a second. */
async function rateOf(work, seconds) {
  const started = cpuSeconds();
  let count = 0;
  for (; cpuSeconds() - started < seconds; count++) await work();
  return count / (cpuSeconds() - started);
}

const MEASURES = {
  /** Messages a second for each contender. None patches anything, so they share a process and take short turns. */
  async rings(shape) {
    const contenders = SHAPES[shape].toggles ? ['heddle', 'machine'] : Object.keys(RINGS);
    let left, finish;
    const starts = contenders.map((name) => RINGS[name](SHAPES[shape], () => --left > 0 || void finish()));
    await new Promise(setImmediate);
    const rates = contenders.map(() => []);
    for (let turn = 0; turn < TURNS; turn++) {
      for (const [index, start] of starts.entries()) {
        const pass = () =>
          new Promise((resolve) => {
            [left, finish] = [MESSAGES, resolve];
            start();
          }).then(() => new Promise(setImmediate));
        rates[index].push(MESSAGES * (await rateOf(pass, TURN_SECONDS)));
      }
    }
    return rates.map((all) => median(all.slice(TURNS / 4)));
  },

  /** The cluster never stops, and the test never settles, so every iteration runs to the step limit. */
  async raft() {
    const search = await loadHeddle();
    const { fixed } = await import('../../fixtures/samples/raft/test.ts');
    const test = () => fixed().then(() => new Promise(() => {}));
    const batch = async () => {
      const { status, steps } = await search(test, { maxSteps: RAFT_STEPS, iterations: RAFT_ITERATIONS });
      if (status !== 'passed' || steps.min !== RAFT_STEPS) throw new Error(`Raft ${status} after ${steps.min} steps.`);
    };
    await rateOf(batch, RAFT_SECONDS);
    return RAFT_ITERATIONS * (await rateOf(batch, RAFT_SECONDS));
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
    const started = cpuSeconds();
    await runtime.idle();
    if (handled !== size / 2) throw new Error(`${handled} of ${size / 2} jobs were handled.`);
    return (1e9 * (cpuSeconds() - started)) / size;
  },
};

/** The median of each measure. They take turns, so that a drift in the machine's speed hits them alike. */
function medians(...measures) {
  const rounds = Array.from({ length: ROUNDS }, () => measures.map((args) => inFreshProcess(import.meta.url, args)));
  return measures.map((_, index) => median(rounds.map((round) => round[index])));
}

const [name, ...args] = process.argv.slice(2);
if (name !== undefined) console.log(JSON.stringify(await MEASURES[name](...args)));
else {
  const [raft] = medians(['raft']);
  printTable(['Under test', 'Iterations a second'], [[`Raft, ${RAFT_STEPS} steps an iteration`, whole(raft)]]);
  console.log();
  const rows = Object.keys(SHAPES).map((shape) => {
    const rounds = Array.from({ length: ROUNDS }, () => inFreshProcess(import.meta.url, ['rings', shape]));
    const rates = rounds[0].map((_, index) => whole(median(rounds.map((round) => round[index]))));
    const lead = median(rounds.map(([heddle, ...others]) => heddle / Math.max(...others)));
    return [shape, ...Object.keys(RINGS).map((_, index) => rates[index] ?? ''), lead.toFixed(1)];
  });
  const kinds = ['createMachine', 'fromTransition', 'fromCallback'].map((kind) => `XState \`${kind}\``);
  printTable(['Messages a second in production', 'Heddle', ...kinds, 'Heddle ÷ the best'], rows);
  console.log();
  const sizes = [250_000, 500_000, 1_000_000];
  const costs = medians(...sizes.map((size) => ['inbox', size]));
  printTable(
    ['Inbox, half of it deferred', 'Nanoseconds an event'],
    sizes.map((size, index) => [`${whole(size)} events`, whole(costs[index])]),
  );
}

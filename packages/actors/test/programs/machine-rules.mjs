// What holds for state machines on every runtime, in the form of actor-rules.mjs.
import assert from 'node:assert/strict';
import { StateMachine } from '../../dist/index.js';

/**
 * Runs a `Door` with the states that `declare(machine, say)` gives on events of the given types, and returns what
 * happened: `+a` and `-a` where the state `a` is entered and left, and whatever the actions made by `say(text)` said.
 */
async function play(runtime, declare, ...types) {
  const seen = [];
  const say = (text) => () => void seen.push(text);
  class Door extends StateMachine {
    states = Object.fromEntries(
      Object.entries(declare(this, say)).map(([name, state]) => {
        const entry = (event) => (seen.push(`+${name}`), state.entry?.(event));
        return [name, { exit: say(`-${name}`), ...state, entry }];
      }),
    );
  }
  const door = runtime.create(Door);
  for (const type of types) runtime.send(door, { type });
  await runtime.idle();
  return seen.join(' ');
}

const rule = (declare, types, expected) => async (runtime) =>
  assert.equal(await play(runtime, declare, ...types.split(' ').filter(Boolean)), expected);
const mistake = (declare, types, message) => [(runtime) => play(runtime, declare, ...types.split(' ')), message];
const start = true;

export const rules = {
  'runs exit, then the action of a goto, then entry with the event': rule(
    (_, say) => ({ a: { start, on: { x: { goto: 'b', do: say('do') } } }, b: { entry: ({ type }) => say(type)() } }),
    'x',
    '+a -a do +b x',
  ),
  'leaves and enters a state that goes to itself': rule(
    () => ({ a: { start, on: { x: { goto: 'a' } } } }),
    'x',
    '+a -a +a',
  ),
  'makes a transition when its action has ended, even an async one': rule(
    (door, say) => ({
      a: {
        start,
        on: {
          async x() {
            door.goto('b');
            await new Promise((resolve) => setTimeout(resolve, 1));
            say(`in:${door.state}`)();
          },
        },
      },
      b: { entry: async () => door.goto('c') },
      c: { on: { y: say('y') } },
    }),
    'x y',
    '+a in:a -a +b -b +c y',
  ),
  'pushes with no exit, and pops with no entry': rule(
    (door, say) => ({
      a: { start, on: { x: { push: 'b' }, z: () => door.push('b'), where: () => say(door.state)() } },
      b: { on: { y: () => door.pop() } },
    }),
    'x where y where z',
    '+a +b b -b a +b',
  ),
  'replaces only the top state in a goto': rule(
    (door, say) => ({
      a: { start, on: { x: { push: 'b' }, z: say('z') } },
      b: { on: { y: { goto: 'c' } } },
      c: { entry: () => door.pop() },
    }),
    'x y z',
    '+a +b -b +c -c z',
  ),
  'handles a raised event ahead of the inbox': rule(
    (door, say) => ({ a: { start, on: { x: () => door.raise({ type: 'r' }), r: say('r'), y: say('y') } } }),
    'x y',
    '+a r y',
  ),
  'keeps a raised event that the state defers': rule(
    (door, say) => ({
      a: { start, entry: () => door.raise({ type: 'r' }), on: { r: 'defer', x: { goto: 'b' } } },
      b: { on: { r: say('r') } },
    }),
    'x',
    '+a -a +b r',
  ),
  'halts with no exit action': rule(
    (door, say) => ({ a: { start, on: { x: () => door.halt(), y: say('y') } } }),
    'x y',
    '+a',
  ),
  'lets a pushed state inherit do, defer and ignore': rule(
    (door, say) => ({
      a: { start, on: { x: { push: 'b' }, d: say('d'), later: 'defer', noise: 'ignore', open: { goto: 'c' } } },
      b: { on: { back: () => door.pop() } },
      c: { on: { later: say('later') } },
    }),
    'x later noise d back open',
    '+a +b d -b -a +c later',
  ),
  'pops to the state that declares a goto or a push': rule(
    () => ({
      a: { start, on: { x: { push: 'b' }, z: { goto: 'd' } } },
      b: { on: { y: { push: 'c' } } },
      c: {},
      d: {},
    }),
    'x y y z',
    '+a +b +c -c +c -c -b -a +d',
  ),
  'lets the declaration nearest the top win, even a goto over a do, and a wildcard over a name': rule(
    (_, say) => ({
      a: { start, on: { x: { push: 'b' }, p: say('a:p'), q: say('a:q'), r: 'defer' } },
      b: { on: { y: { push: 'c' }, p: say('b:p'), q: { goto: 'd' }, r: say('b:r') } },
      c: {},
      d: { on: { '*': say('d:*') } },
    }),
    'x y p r q p',
    '+a +b +c b:p b:r -c -b +d d:*',
  ),
  'lets a named event beat the wildcard of its state': rule(
    (_, say) => ({
      a: { start, on: { '*': 'defer', x: say('x'), open: { goto: 'b' } } },
      b: { on: { '*': say('*'), y: 'ignore' } },
    }),
    'y z x open',
    '+a x -a +b *',
  ),
  "keeps a deferred event's place in the inbox": rule(
    (_, say) => ({
      a: { start, on: { p: 'defer', q: 'defer', x: { goto: 'b' } } },
      b: { on: { p: 'defer', q: say('q'), y: { goto: 'c' } } },
      c: { on: { p: say('p'), q: say('q'), r: say('r') } },
    }),
    'p q p x p q y r q p',
    '+a -a +b q q -b +c p p p r q p',
  ),
  'gives the default event only when nothing can be taken, and never to the wildcard': rule(
    (_, say) => ({
      a: { start, on: { x: say('x'), later: 'defer', $default: { goto: 'b' } } },
      b: { on: { '*': ({ type }) => say(type)() } },
    }),
    'later x x',
    '+a x x -a +b later',
  ),

  async 'gives other actors a turn during a long chain of raises'(runtime) {
    let stopped = false;
    const spin = (door) => ({ a: { start, on: { x: () => stopped || door.raise({ type: 'x' }) } } });
    await Promise.all([
      play(runtime, spin, 'x'),
      play(runtime, () => ({ a: { start, on: { y: () => (stopped = true) } } }), 'y'),
    ]);
    assert.ok(stopped);
  },

  async 'forgets the transition of an action that throws, and keeps the stack after an unhandled event'(runtime) {
    const declare = (door, say) => {
      door.onError = () => 'continue';
      const x = () => (door.goto('a'), assert.fail());
      return { a: { start, entry: () => door.push('b') }, b: { on: { x, y: say('y') } } };
    };
    assert.equal(await play(runtime, declare, 'x', 'odd', 'y'), '+a +b y');
  },

  async 'logs each transition, raise and deferral'(runtime) {
    const texts = [];
    runtime.on('log', ({ kind, text }) => ['transition', 'raise', 'defer'].includes(kind) && texts.push(text));
    const declare = (door) => ({
      a: { start, on: { x: { push: 'b' }, r: { goto: 'c' }, p: 'defer' } },
      b: { entry: () => door.raise({ type: 'r' }) },
      c: { on: { p: 'ignore' } },
    });
    await play(runtime, declare, 'p', 'x');
    const phrases = ["starts in 'a'", 'defers p', "pushes 'b'", 'raises r', "pops back to 'a'", "goes to 'c'"];
    assert.deepEqual(
      texts,
      phrases.map((phrase) => `Door(1) ${phrase}`),
    );
  },
};

const onX = (x) => (door) => ({ a: { start, on: { x: () => x(door) } }, b: {} });

export const failures = {
  'no start state': mistake(() => ({ a: {}, b: {} }), 'x', /Door has no start state\. .* Its states are 'a', 'b'\.$/),
  'two start states': mistake(() => ({ a: { start }, b: { start } }), 'x', /Door has two start states, 'a' and 'b'/),
  'an unknown state in the table': mistake(
    () => ({ a: { start, on: { x: { goto: 'c' } } } }),
    'x',
    /Door: the state 'a' goes on 'x' to the unknown state 'c'\. Its states are 'a'\.$/,
  ),
  'a misspelt key': mistake(() => ({ a: { start, onn: {} } }), 'x', /Door: the state 'a' has the unknown key 'onn'/),
  'an unknown state in an action': mistake(
    onX((door) => door.goto('c')),
    'x',
    /^Door\(1\) in state 'a', handling 'x', goes to the unknown state 'c'\./,
  ),
  'two transitions in one action': mistake(
    onX((door) => (door.goto('b'), door.raise({ type: 'y' }))),
    'x',
    /^Door\(1\) in state 'a', handling 'x', calls raise\('y'\) after goto\('b'\)\. An action makes at most one transition\.$/,
  ),
  'a halt after a transition': mistake(
    onX((door) => (door.push('b'), door.halt())),
    'x',
    /calls halt\(\) after push\('b'\)/,
  ),
  'a transition in an exit action': mistake(
    (door) => ({ a: { start, exit: () => door.goto('a'), on: { x: { goto: 'b' } } }, b: {} }),
    'x',
    /^Door\(1\) in state 'a', handling 'x', calls goto\('a'\) in a hook, an exit action/,
  ),
  'a pop of the last state': mistake(
    onX((door) => door.pop()),
    'x',
    /^Door\(1\) in state 'a', handling 'x', pops its last state\./,
  ),
  'a send to something that is no actor': mistake(
    onX((door) => door.send(undefined, { type: 'ring' })),
    'x',
    /^Door\(1\) in state 'a', handling 'x', sends 'ring' to undefined, which is no actor's address\./,
  ),
  'an event that no state on the stack can handle': mistake(
    () => ({ a: { start, on: { x: { push: 'b' } } }, b: {} }),
    'x y',
    /^Door\(1\) cannot handle 'y' in state 'b' or 'a'\./,
  ),
  'a must-handle event that stays deferred': [
    (runtime) => {
      class Desk extends StateMachine {
        states = { closed: { start, on: { bill: 'defer' } } };
      }
      const desk = runtime.create(Desk);
      runtime.send(desk, { type: 'bill' }, { mustHandle: true });
    },
    /^'bill' must be handled, but Desk\(1\) (has halted|ends with it still deferred) in state 'closed'\.$/,
  ],
};

// Tests whose outcome depends on the schedule, or on when the iteration ends.
import assert from 'node:assert/strict';
import { Actor, createActorRuntime, SharedRegister, StateMachine, withActors } from '../../dist/index.js';
import { chance, crashable, invariant, Monitor } from '../../../runtime/dist/entries/runtime.js';

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Does what its initial value says, which may set its handlers' behaviour through `react`. */
class Script extends Actor {
  on = { '*': (event) => this.react?.(event) };

  onStart(script) {
    return script?.(this);
  }
}

export const orders = new Set();
export async function threeSenders() {
  const runtime = createActorRuntime();
  const sink = runtime.probe();
  for (const type of 'abc') runtime.create(Script, (actor) => actor.send(sink, { type }));
  await runtime.idle();
  orders.add(sink.events.map(({ type }) => type).join(''));
}

export const failsAfterTheTestHasReturned = withActors((runtime) => {
  runtime.on('failure', () => {});
  runtime.create(Script, async () => {
    for (let count = 0; count < 30; count++) await sleep(1000);
    assert.fail('late');
  });
});

export const lostUpdate = withActors(async (runtime) => {
  const balance = new SharedRegister(0, 'balance');
  const audit = async () => {};
  class Teller extends Actor {
    async onStart() {
      const before = balance.get();
      await audit();
      balance.set(before + 1);
    }
  }
  runtime.create(Teller);
  runtime.create(Teller);
  await runtime.idle();
  assert.equal(balance.get(), 2);
});

export const asyncHandlersRace = withActors(async (runtime) => {
  const order = [];
  class Runner extends Actor {
    on = { run: async () => void order.push(this.self.name) };
  }
  for (const name of 'ab') runtime.send(runtime.create(Runner, undefined, { name }), { type: 'run' });
  await runtime.idle();
  assert.deepEqual(order, ['a', 'b']);
});

const replyWithin = (ms) =>
  withActors((runtime) => {
    const echo = runtime.create(Script, (actor) => (actor.react = ({ from }) => actor.send(from, { type: 'reply' })));
    runtime.create(Script, async (actor) => {
      const timer = actor.startTimer(ms, { type: 'timeout' });
      for (let count = 0; count < 5; count++) actor.send(echo, { type: 'request', from: actor.self });
      for (let count = 0; count < 5; count++)
        invariant((await actor.receive(['reply', 'timeout'])).type === 'reply', 'timed out');
      timer.stop();
    });
  });
export const tightTimeout = replyWithin(50);
export const generousTimeout = replyWithin(5000);

export const swallowedInvariant = withActors((runtime) => {
  runtime.create(Script, (actor) => {
    actor.onError = () => 'continue';
    invariant(!chance(), 'unlucky');
  });
});

class Client extends StateMachine {
  states = { asking: { start: true, on: { ask: async () => void (await this.receive('answer')) } } };
}
export const unanswered = withActors((runtime) => runtime.send(runtime.create(Client), { type: 'ask' }));
export const unansweredWhileTicking = withActors((runtime) => {
  runtime.create(Script, (actor) => actor.startPeriodicTimer(10, { type: 'tick' }));
  runtime.send(runtime.create(Client), { type: 'ask' });
});
export const stuckHandler = withActors((runtime) => runtime.create(Script, async () => await new Promise(() => {})));

export const endlessRally = withActors((runtime) => {
  const player = runtime.create(Script, (actor) => (actor.react = (ball) => actor.send(actor.self, ball)));
  runtime.send(player, { type: 'ball' });
});

/** None of these ever comes to rest. */
export const leftRunning = {
  'a heartbeat and its watchdog': withActors((runtime) => {
    const watchdog = runtime.create(Script, (actor) => {
      let timer = actor.startTimer(500, { type: 'silence' });
      actor.react = ({ type }) => {
        assert.equal(type, 'beat');
        timer.stop();
        timer = actor.startTimer(500, { type: 'silence' });
      };
    });
    runtime.create(Script, (actor) => {
      actor.startPeriodicTimer(20, { type: 'tick' });
      actor.react = () => actor.send(watchdog, { type: 'beat' });
    });
  }),
  'a handler that outlasts its period': withActors((runtime) => {
    runtime.create(Script, (actor) => {
      actor.startPeriodicTimer(1, { type: 'tick' });
      actor.react = () => sleep(50);
    });
  }),
  'a timer whose every tick waits for a reply': withActors((runtime) => {
    const echo = runtime.create(Script, (actor) => (actor.react = ({ from }) => actor.send(from, { type: 'reply' })));
    runtime.create(Script, (actor) => {
      actor.startPeriodicTimer(5, { type: 'tick' });
      actor.react = () => (actor.send(echo, { type: 'request', from: actor.self }), actor.receive('reply'));
    });
  }),
  'an interval that sends': withActors((runtime) => {
    const sink = runtime.probe();
    setInterval(() => runtime.send(sink, { type: 'tick' }), 1);
  }),
};

const ticksUntilCool = (ticks) => {
  class Owed extends Monitor {
    states = { owed: { start: true, hot: true, on: { paid: { goto: 'paid' } } }, paid: {} };
  }
  return withActors((runtime) => {
    Owed.start();
    runtime.create(Script, (actor) => {
      let count = 0;
      actor.startPeriodicTimer(10, { type: 'tick' });
      actor.react = () => ++count === ticks && Owed.observe({ type: 'paid' });
    });
  });
};
export const coolsLate = ticksUntilCool(300);
export const neverCools = ticksUntilCool(Infinity);

export const crashedCreator = withActors(async (runtime) => {
  const survivor = runtime.probe();
  let sent = 0;
  await crashable(async () => {
    runtime.create(Script, async (actor) => {
      for (; sent < 3; await sleep(1)) actor.send(survivor, { type: 'word', n: sent++ });
    });
    await sleep(10);
  });
  await runtime.idle();
  assert.equal(survivor.events.length, sent);
});

const early = createActorRuntime();
export const madeOutside = () => early.probe();

let kept;
export async function keptFromBefore() {
  (kept ??= createActorRuntime()).probe();
  kept.probe();
}

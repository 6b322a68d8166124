import assert from 'node:assert/strict';
import { crashable, eventually, interleave, invariant, Monitor, run } from 'heddle/runtime';

export const seen = [];
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const forever = () => new Promise(() => {});

async function sleepOften(times) {
  for (let count = 0; count < times; count++) await sleep(10);
}

export async function neverSettles() {
  await sleep(1);
  eventually(forever(), 'The order ships');
}

export const awaitsWhatNeverSettles = () => eventually(forever(), 'The order ships');

export async function isRejected() {
  await eventually(Promise.reject(new RangeError('No stock')), 'The order ships').catch(() => {});
}

export function needsFiftySleeps() {
  eventually(sleepOften(50), 'The job ends');
}

export function needsFiftySleepsBesidePoller() {
  setInterval(() => {}, 3);
  eventually(sleepOften(50), 'The job ends');
}

/** 12,000 steps. With `loses`, the last task polls for ever if the second has overtaken the first. */
export const isLarge = (loses) => () => {
  const order = [];
  const task = async (_, index) => {
    await sleepOften(12);
    order.push(index);
    while (loses && order.length === 1000 && order.indexOf(1) < order.indexOf(0)) await sleep(10);
  };
  eventually(Promise.all(Array.from({ length: 1000 }, task)), 'All tasks end');
};

export function outlastsTheDrain() {
  eventually(sleepOften(400).then(forever), 'The job ends');
}

export function pollsInVain() {
  const poll = async () => {
    for (;;) await sleep(10);
  };
  eventually(poll(), 'The lock is granted');
}

export function canBeStarved() {
  let done = false;
  const spin = async () => {
    while (!done) await interleave();
  };
  eventually(spin(), 'The flag is seen');
  run(async () => {
    await interleave();
    done = true;
  });
}

export const spins = (ms) => () => {
  let done = false;
  if (ms !== undefined) setTimeout(() => (done = true), ms);
  const spin = async () => {
    while (!done) await new Promise((resolve) => setImmediate(resolve));
  };
  eventually(spin(), 'The flag is seen');
};

export function pollerOwesInEachRound() {
  // Each round begins before the last has ended, so something is always owed.
  setInterval(() => eventually(sleep(15), 'The heartbeat is answered'), 10);
}

export const owesThenCrashes = () => crashable(() => eventually(sleepOften(3), 'The job ends'));

export const takesFunction = () => eventually(forever, 'The job ends');

class Jobs extends Monitor {
  open = 0;
  states = {
    idle: { start: true, cold: true, on: { begun: { goto: 'busy', do: () => this.open++ } } },
    busy: {
      hot: true,
      on: {
        begun: () => invariant(++this.open <= 2, 'At most two jobs run at once'),
        ended: () => --this.open === 0 && this.goto('idle'),
      },
    },
  };
}

async function job() {
  Jobs.observe({ type: 'begun' });
  await sleep(5);
  Jobs.observe({ type: 'ended' });
}

export const runsTwoJobs = () => Promise.all([run(job), run(job)]);
export const runsThreeJobs = () => Promise.allSettled([job(), job(), job()]);
export const leavesJobRunning = () => void job();
export const leavesPollerOfJobs = () => void setInterval(job, 300);

export async function endsHot() {
  await job();
  Jobs.observe({ type: 'begun', id: 7 });
}

export function staysHot() {
  Jobs.observe({ type: 'begun' });
  setInterval(() => Jobs.observe({ type: 'begun' }) ?? Jobs.observe({ type: 'ended' }), 20);
}

export async function cyclesForEver() {
  for (;;) await job();
}

export function sendsUnhandledEvent() {
  try {
    Jobs.observe({ type: 'ended' });
  } catch {
    seen.push('catch');
  }
}

/** Runs a monitor with the given states through the given events. */
function watch(statesOf, ...types) {
  class Watcher extends Monitor {
    states = statesOf((state) => this.goto(state));
  }
  Watcher.start();
  try {
    for (const type of types) Watcher.observe({ type });
  } catch {
    seen.push('catch');
  }
}

export const startsHot = () => watch(() => ({ waiting: { start: true, hot: true } }));

export const throwsInHandler = () =>
  watch(() => ({ a: { start: true, on: { '*': () => assert.fail('Out of order') } } }), 'x');

export function ordersItsActions() {
  const note = (text) => (event) => seen.push(`${text} ${event?.type ?? '-'}`);
  const states = (goto) => ({
    a: { start: true, entry: note('enter a'), exit: note('exit a'), on: { go: { goto: 'b', do: note('do') } } },
    b: { entry: () => goto('c'), exit: note('exit b') },
    c: { entry: note('enter c'), on: { noise: 'ignore', '*': note('any') } },
  });
  watch(states, 'go', 'noise', 'other');
}

export const mistakes = {
  noStart: () => watch(() => ({ a: {} })),
  unknownTarget: () => watch(() => ({ a: { start: true, on: { x: { goto: 'b' } } } })),
  unknownGoto: () => watch((goto) => ({ a: { start: true, on: { x: () => goto('b') } } }), 'x'),
  twoGotos: () => watch((goto) => ({ a: { start: true, on: { x: () => [goto('a'), goto('a')] } } }), 'x'),
  circle: () => watch((goto) => ({ a: { start: true, entry: () => goto('a') } })),
  asyncAction: () => watch(() => ({ a: { start: true, on: { x: () => sleep(1) } } }), 'x'),
  noEvent: () => Jobs.observe('begun'),
};

export function waitsAnHourBesideAHeartbeat() {
  const heartbeat = setInterval(() => {}, 100);
  eventually(
    sleep(3_600_000).then(() => clearInterval(heartbeat)),
    'the hour ends',
  );
}

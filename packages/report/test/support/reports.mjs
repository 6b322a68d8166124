// Report data written out, for the shapes that no small program gives: huge stories, odd text, shards.
export const at = (line, file = 'src/cache.mjs') => ({ file, line, column: 1 });

export function storyOf(names, entries, more = {}) {
  const tasks = names.map((name, id) => ({ id, name, ...(id > 0 && { parent: 0 }) }));
  return { tasks, entries: entries.map((entry) => ({ time: 0, ...entry })), waits: [], calls: [], ...more };
}

export function bugOf(fields = {}) {
  return {
    kind: 'assertion',
    message: 'Expected 12, got 10',
    place: at(30),
    stack: [at(30)],
    iteration: 9,
    strategy: 'pos',
    certain: false,
    slow: ['src/cache.mjs:6'],
    slowCalls: [{ name: 'db.get()', place: at(19) }],
    departures: 1,
    repeats: true,
    trace: '.heddle/cache/stale.trace',
    files: ['.heddle/cache/stale.html'],
    story: storyOf(
      ['test', 'read()', 'write()'],
      [
        { step: 0, task: 1, kind: 'call', text: 'db.get() takes effect', place: at(19), departure: 'answers late' },
        { step: 0, task: 2, kind: 'call', text: 'db.set() answers at once', place: at(24) },
        { step: 1, task: 1, kind: 'event', text: 'db.get() answers', place: at(19) },
        { step: 1, task: 0, kind: 'failure', text: 'Expected 12, got 10', place: at(30) },
      ],
    ),
    sources: { 'src/cache.mjs': { 19: '    const value = await db.get();', 30: '  assert.equal(await read(), 12);' } },
    ...fields,
  };
}

export function testOf(fields = {}) {
  return {
    file: 'cache.mjs',
    name: 'stale',
    status: fields.bugs?.length ? 'failed' : 'passed',
    seed: 7,
    strategy: 'portfolio',
    iterations: 1000,
    fairIterations: 600,
    buggyIterations: fields.bugs?.length ?? 0,
    distinctSchedules: 40,
    distinctEstimated: false,
    novelty: 0,
    exhausted: false,
    seconds: 0.25,
    steps: { min: 4, mean: 6.5, max: 9 },
    stepLimitHits: 0,
    leftoverCuts: 0,
    warnings: [],
    bugs: [],
    ...fields,
  };
}

/** `steps` steps taken in turn by `tasks` tasks, with one departure in the middle. */
export function longBug({ tasks, steps }) {
  const names = ['test', ...Array.from({ length: tasks }, (_, index) => `processTheNextOrder() #${index + 1}`)];
  const entries = Array.from({ length: steps }, (_, step) => {
    return { step, task: 1 + (step % tasks), kind: 'event', text: `sleep ${step} ends`, place: at(19) };
  });
  const natural = storyOf(names, entries);
  const middle = steps / 2;
  entries.splice(
    middle,
    2,
    { ...entries[middle + 1], step: middle, departure: 'too early' },
    { ...entries[middle], step: middle + 1 },
  );
  const failure = { step: steps, task: 0, kind: 'failure', text: 'Expected 12, got 10', place: at(30) };
  return bugOf({ story: storyOf(names, [...entries, failure]), natural });
}

export const AWKWARD = `</script><img src=x>]]>&"'\x1b[2J\x00\x07\r\u202e\ud800%0A`;
export const AWKWARD_SHOWN = String.raw`</script><img src=x>]]>&"'\x1b[2J\x00\x07\r\u202e\ud800%0A`;

/** A failed test with `text` in every place where a user's text can stand. */
export function testWithText(text) {
  const place = at(1, text);
  const entry = { step: 0, task: 1, text, place, event: text };
  const story = storyOf(
    ['test', text, `${text}2`],
    [
      { ...entry, kind: 'create', from: 0 },
      { ...entry, kind: 'state', state: text },
      { ...entry, kind: 'send', to: 2, message: 1, departure: text },
      { ...entry, kind: 'log' },
      { ...entry, kind: 'failure' },
    ],
    {
      waits: [{ task: 1, text, place, since: 0, on: [] }],
      calls: [{ task: 1, caller: text, callee: `${text}2`, place, count: 2 }],
    },
  );
  story.tasks[1].type = text;
  const bug = bugOf({
    kind: 'deadlock',
    message: `${text}\n${text}`,
    place,
    stack: [place, at(2, text)],
    slowCalls: [{ name: text, place }],
    trace: text,
    files: [`${text}.html`],
    story,
    natural: story,
    sources: { [text]: { 1: text } },
  });
  const machine = {
    type: text,
    kind: 'machine',
    states: [{ name: text, count: 0 }],
    events: [{ state: text, event: text, count: 0 }],
    transitions: [{ from: text, event: text, to: `${text}2`, count: 0 }],
  };
  return testOf({ file: text, name: text, warnings: [text], bugs: [bug], coverage: [machine] });
}

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import stringWidth from 'string-width';
import { progressText, summaryText, testText } from '../dist/index.js';
import { replayCommand } from '../dist/replay-command.js';
import { at, AWKWARD, bugOf, longBug, storyOf, testOf } from './support/reports.mjs';

const style = { color: false, width: 80 };
const textOf = (bug, as = style) => testText(testOf({ bugs: [bug] }), as);
const flat = (text) => text.replace(/\s+/g, ' ');
const widest = (text) => Math.max(...text.split('\n').map(stringWidth));

describe('the text report', () => {
  it('gives the failure, then the cause, then the steps, and the next command last', () => {
    const text = textOf(bugOf());
    const places = [
      '✗ cache.mjs › stale   assertion failed in iteration 9',
      '30 │ assert.equal(await read(), 12);',
      'Fails if db.get() (cache.mjs:19) is slow',
      '19 │ const value = await db.get();',
      'db.set() answers at once',
      'heddle replay .heddle/cache/stale.trace',
    ].map((part) => text.indexOf(part));
    assert.ok(
      places.every((place, index) => place > (places[index - 1] ?? -1)),
      text,
    );
    assert.match(text, /Report +\.heddle\/cache\/stale\.html$/);
  });

  it("puts each entry in its task's lane, and marks the departure", () => {
    const lines = textOf(bugOf()).split('\n');
    const table = lines.slice(lines.findIndex((line) => line.startsWith('  step')));
    const column = (text) => table.find((line) => line.includes(text)).indexOf(text);
    assert.equal(column('db.get() answers'), column('read()'));
    assert.equal(column('db.set() answers'), column('write()'));
    assert.match(table[1], /db\.get\(\) takes effect +← answers late +:19$/);
  });

  it('folds a long story around its departure and its end, and counts what it leaves out', () => {
    const text = textOf(longBug({ tasks: 3, steps: 10_000 }));
    assert.ok(text.split('\n').length < 70);
    for (const step of [4999, 5000, 5001, 9999]) assert.match(text, new RegExp(`sleep ${step} ends`));
    const hidden = [...text.matchAll(/⋮ +([\d,]+) more$/gm)].map(([, count]) => Number(count.replace(',', '')));
    const shown = text.match(/^ +\d+ .*sleep \d+ ends/gm).length;
    assert.equal(shown + hidden.reduce((a, b) => a + b), 10_000);
  });

  it('shows one turn of a loop, and counts the others', () => {
    const entries = Array.from({ length: 20 }, (_, step) => ({
      step,
      task: 0,
      kind: 'event',
      text: step % 2 ? 'tock' : 'tick',
    }));
    assert.match(
      textOf(bugOf({ story: storyOf(['test'], entries) })),
      /0 +tick\n +1 +tock\n +⋮ +18 more of the same\n\n/,
    );
  });

  it('shows the lines that a delay holds back, as far as the next await', () => {
    const lines = { 19: '  await db.get();', 20: '  await cache.set();', 21: '  done();' };
    const text = textOf(bugOf({ sources: { 'src/cache.mjs': lines } }));
    assert.match(text, /• read\(\): db\.get\(\) answers late +cache\.mjs:19\n.*db\.get.*\n.*cache\.set\(\);\n\n/);
  });

  it('tells steps that overtake one event as one cause, and keeps that event but not the cleanup', () => {
    const steps = (count, text, more) =>
      Array.from({ length: count }, (_, index) => ({ text: `${text} ${index}`, ...more }));
    const entries = [
      ...steps(5, 'write', { departure: 'before read 20 in test' }),
      ...steps(60, 'read'),
      ...steps(30, 'unlink', { place: at(32) }),
      { kind: 'failure', text: '', place: at(30) },
    ].map((entry, step) => ({ step, task: 0, kind: 'event', ...entry }));
    const text = textOf(bugOf({ story: storyOf(['test'], entries) }));
    assert.deepEqual(text.match(/•.*/g), ['• test: write 0, and 4 more steps, before read 20 in test']);
    assert.match(text, /^ +25 +read 20$[^]*read 59/m);
    assert.doesNotMatch(text, /unlink 1/);
  });

  it('fits 80 columns with any number of tasks, and keeps their numbers', () => {
    for (const tasks of [1, 2, 3, 4, 8, 200]) {
      const text = textOf(longBug({ tasks, steps: 400 }));
      assert.ok(widest(text) <= 80, text);
      assert.match(text, new RegExp(`#${1 + (399 % tasks)}\\b`));
    }
  });

  it('fits its width whatever the text', () => {
    const words = fc.string({ unit: fc.constantFrom('a', 'wordy', ' ', '注文', 'é', '\t'), maxLength: 60 });
    fc.assert(
      fc.property(
        fc.array(fc.tuple(words, words, words), { minLength: 2, maxLength: 5 }),
        fc.integer({ min: 60, max: 120 }),
        (rows, width) => {
          const entries = rows.map(([, text, departure], task) => ({
            step: task,
            task,
            kind: 'event',
            text,
            departure,
          }));
          const text = textOf(
            bugOf({
              message: rows[0][1],
              story: storyOf(
                rows.map(([name]) => name),
                entries,
              ),
            }),
            { color: false, width },
          );
          assert.ok(widest(text) <= width, text);
        },
      ),
      { seed: 1, numRuns: 60 },
    );
  });

  it('has the same layout in colour, and no colour unless asked', () => {
    for (const bug of [bugOf(), longBug({ tasks: 9, steps: 100 })]) {
      const colored = textOf(bug, { color: true, width: 80 });
      assert.notEqual(colored, textOf(bug));
      // eslint-disable-next-line no-control-regex
      assert.equal(colored.replace(/\x1b\[\d+m/g, ''), textOf(bug));
    }
  });

  it("keeps the layout of a message's further lines, without an assertion library's colours", () => {
    const row = `caller 1${' '.repeat(70)}caller 2`;
    const text = textOf(bugOf({ message: `No order fits:\n\n${row}\n\x1b[32m  + get()\x1b[39m` }));
    assert.ok(text.includes(`  No order fits:\n\n  ${row}\n    + get()\n`), text);
  });

  it('says when a bug did not repeat, and why that usually is', () => {
    assert.match(
      flat(textOf(bugOf({ repeats: false }))),
      /Grade unconfirmed.*did not repeat.*state left in a module between iterations/,
    );
    assert.doesNotMatch(textOf(bugOf()), /did not repeat/);
  });

  it('loses only the excerpts when the source is missing', () => {
    const withoutExcerpts = textOf(bugOf()).replace(/^ +\d+ │ .*\n/gm, '');
    assert.equal(textOf(bugOf({ sources: {} })), withoutExcerpts);
  });

  it('names each waiting task of a deadlock, with its line', () => {
    const waits = [1, 2].map((task) => ({ task, text: 'lock()', place: at(19), since: task, on: [] }));
    waits.push({ task: 0, text: 'all', since: 0, on: [2, 1] });
    const text = textOf(bugOf({ kind: 'deadlock', story: { ...bugOf().story, waits } }));
    assert.match(text, /• read\(\) and write\(\) each wait for lock\(\), since steps 1 to 2 +cache\.mjs:19\n +19 │ /);
    assert.match(text, /• test waits for read\(\) and write\(\)\n/);
  });

  it('names a fault as a cause, and shows logs at their steps', () => {
    const story = storyOf(
      ['test'],
      [
        { step: 1, task: 0, kind: 'fault', text: 'bank.charge() loses its reply' },
        { step: 2, task: 0, kind: 'log', text: 'retrying' },
      ],
    );
    const text = textOf(bugOf({ story }));
    assert.match(text, /• .*bank\.charge\(\) loses its reply/);
    assert.match(text, /^ +2 +log: retrying$/m);
  });

  it('says how much a passing run explored, and whether there is more', () => {
    const text = (fields) => flat(testText(testOf(fields), style));
    assert.match(text({}), /1,000 iterations \(600 fair, 400 unfair\) in 250 ms; none failed/);
    assert.match(text({ stepLimitHits: 3 }), /min 4, mean 6\.5, max 9; step limit hit in 3 iterations/);
    assert.match(text({ novelty: 0.0001 }), /40 distinct schedules; new ones had stopped turning up/);
    assert.match(text({ novelty: 0.4 }), /still turning up \(40% of the latest\)/);
    assert.match(text({ strategy: 'replay' }), /no bug found Replayed 9 steps from the trace\.$/);
    assert.match(text({ exhausted: true }), /every schedule was run/);
    assert.match(text({ bugs: [bugOf()], buggyIterations: 25 }), /25 failed \(2\.5%\)/);
  });

  it('claims no figures that a killed search did not give, and tells a stopped test from a skipped one', () => {
    const killed = testOf({ status: 'skipped', fairIterations: 0, steps: { min: 0, mean: 0, max: 0 } });
    assert.match(
      flat(testText(killed, style)),
      /stopped early At least 1,000 iterations\. Strategy portfolio, seed 7\.$/,
    );
    assert.equal(testText({ ...killed, iterations: 0 }, style), '- cache.mjs › stale   skipped');
  });

  it('closes a run with its errors and totals', () => {
    const tests = [testOf(), testOf({ bugs: [bugOf()], warnings: ['w'] })];
    assert.equal(
      summaryText({ version: 1, tests, errors: ['Shard 2/3 is missing.'] }, style),
      'Error  Shard 2/3 is missing.\n\n2 tests: 1 failed, 1 passed, 1 warning (2,000 iterations in 500 ms)',
    );
  });

  it('lists what coverage never reached', () => {
    const states = [
      { name: 'Shut', count: 2 },
      { name: 'Open', count: 0 },
    ];
    const transitions = [{ from: 'Shut', event: 'push', to: 'Open', count: 0 }];
    const coverage = [{ type: 'Door', kind: 'machine', states, transitions, events: [] }];
    const text = flat(testText(testOf({ coverage }), style));
    assert.match(
      text,
      /Door: 1\/2 states, 0\/1 transitions.* never reached state Open transition Shut → Open on push$/,
    );
  });

  it('draws progress on one line that is narrower than the terminal', () => {
    const progress = { iterations: 250_000, distinctSchedules: 1234, buggyIterations: 0, seconds: 10, done: 0.25 };
    assert.match(progressText(progress, style), /^━+─+ +25% +25,000 iterations\/s +1,234 distinct +30 s left$/);
    for (let width = 10; width < 130; width++)
      assert.ok(widest(progressText(progress, { color: false, width })) < width);
    assert.doesNotMatch(progressText({ ...progress, iterations: 0, seconds: 0, done: 0 }, style), /NaN|Infinity/);
  });
});

describe('the replay command', () => {
  it('gives a shell the very path', function () {
    if (process.platform === 'win32') this.skip();
    for (const trace of [
      'a b/é.trace',
      `it's $HOME \`id\` "x";!*`,
      'line\nbreak',
      AWKWARD.replace(/[\0\ud800]/g, ''),
    ]) {
      const script = `heddle() { printf %s "$2"; }; ${replayCommand(testOf(), bugOf({ trace }))}`;
      assert.equal(execFileSync('bash', ['-c', script], { encoding: 'utf8' }), trace);
    }
  });

  it('keeps a path from being read as a flag', () => {
    assert.equal(replayCommand(testOf(), bugOf({ trace: '-out/a.trace' })), 'heddle replay ./-out/a.trace');
  });

  it("is the framework's own command for a test that a framework ran", () => {
    assert.match(replayCommand(testOf({ command: 'npx jest' }), bugOf()), /HEDDLE_REPLAY=\S+stale\.trace.* npx jest$/);
  });
});

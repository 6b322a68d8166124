import assert from 'node:assert/strict';
import fc from 'fast-check';
import { bugFiles, exitCode, joinTests, junitXml, mergeReports, parseReport } from '../dist/index.js';
import { at, bugOf, testOf, testWithText } from './support/reports.mjs';

/** A search that saw the schedules numbered `first` to `last`. */
function searchOf(first, last) {
  const hashes = Uint32Array.from({ length: last - first + 1 }, (_, index) => {
    const mixed = Math.imul(first + index, 0x9e3779b1);
    return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
  });
  const scheduleSketch = Buffer.from(hashes.sort().slice(0, 1024).buffer).toString('base64');
  return testOf({ distinctSchedules: hashes.length, scheduleSketch });
}

const shard = (index, count, tests = [testOf({ iterations: 300 })]) => ({
  origin: `${index}-of-${count}.json`,
  report: { version: 1, tests, shard: { index, count } },
});

describe('joining the parts of a test', () => {
  it('sums counts, and weighs means by iterations', () => {
    const joined = joinTests([
      testOf({ iterations: 100, fairIterations: 50, steps: { min: 2, mean: 10, max: 20 }, warnings: ['w'] }),
      testOf({ iterations: 300, fairIterations: 70, steps: { min: 4, mean: 30, max: 50 }, warnings: ['w'] }),
      testOf({ iterations: 0, fairIterations: 0, steps: { min: 0, mean: 0, max: 0 } }),
    ]);
    assert.deepEqual([joined.iterations, joined.fairIterations, joined.warnings], [400, 120, ['w']]);
    assert.deepEqual(joined.steps, { min: 2, mean: 25, max: 50 });
  });

  it('counts a schedule that two parts ran once', () => {
    const small = joinTests([searchOf(1, 500), searchOf(301, 900)]);
    assert.deepEqual([small.distinctSchedules, small.distinctEstimated], [900, false]);
    const large = joinTests([joinTests([searchOf(1, 30_000), searchOf(20_001, 50_000)]), searchOf(40_001, 70_000)]);
    assert.ok(large.distinctEstimated && Math.abs(large.distinctSchedules / 70_000 - 1) < 0.1);
  });

  it('keeps the clearest sighting of each bug', () => {
    const [vague, clear] = [bugOf({ departures: 5 }), bugOf({ departures: 2, message: 'Expected 12, got 11' })];
    const other = bugOf({ stack: [at(99)] });
    const joined = joinTests([testOf(), testOf({ bugs: [vague, other] }), testOf({ bugs: [clear] })]);
    assert.equal(joined.status, 'failed');
    assert.deepEqual(joined.bugs, [clear, other]);
  });

  it('is exhausted only if every part is, and passed only if none had an error', () => {
    const error = { kind: 'worker', message: 'died' };
    const joined = joinTests([testOf({ exhausted: true }), testOf({ status: 'error', error })]);
    assert.deepEqual([joined.exhausted, joined.status, joined.error], [false, 'error', error]);
  });

  it('unites coverage', () => {
    const door = (shut, open) => {
      const states = [
        { name: 'Shut', count: shut },
        { name: 'Open', count: open },
      ];
      return [{ type: 'Door', kind: 'machine', states, events: [], transitions: [] }];
    };
    assert.deepEqual(
      joinTests([testOf({ coverage: door(1, 0) }), testOf(), testOf({ coverage: door(2, 4) })]).coverage,
      door(3, 4),
    );
  });
});

describe('merging reports', () => {
  it('adds up whole shards, in any order', () => {
    const merged = mergeReports([shard(3, 3), shard(1, 3), shard(2, 3)]);
    assert.deepEqual([merged.tests.length, merged.tests[0].iterations, merged.errors], [1, 900, undefined]);
  });

  it('names missing and repeated shards, and counts no shard twice', () => {
    const merged = mergeReports([shard(1, 4), { ...shard(1, 4), origin: 'copy.json' }, shard(3, 4)]);
    assert.equal(merged.tests[0].iterations, 600);
    assert.match(merged.errors[0], /Shard 1\/4 is repeated: it is in 1-of-4\.json and in copy\.json/);
    assert.equal(merged.errors[1], 'Shards 2/4 and 4/4 are missing.');
  });

  it('names shards of different runs', () => {
    assert.match(mergeReports([shard(1, 2), shard(2, 3)]).errors[0], /2-of-3\.json is shard 2\/3.*not from one run/);
    assert.match(
      mergeReports([shard(1, 2), shard(2, 2, [])]).errors[0],
      /Shard 2\/2.*no result for cache\.mjs › stale/,
    );
  });

  it('gives each outcome its exit code', () => {
    const failed = testOf({ bugs: [bugOf()] });
    const error = (kind) => testOf({ status: 'error', error: { kind, message: '' } });
    const runs = [[testOf()], [failed, error('worker')], [failed, error('usage')], [testOf(), error('uncontrolled')]];
    assert.deepEqual(
      runs.map((tests) => exitCode({ version: 1, tests })),
      [0, 1, 2, 3],
    );
    assert.equal(exitCode(mergeReports([shard(1, 2)])), 2);
  });
});

describe('reading a report', () => {
  const report = { version: 1, tests: [testWithText('x')], shard: { index: 1, count: 2 } };
  const json = JSON.stringify(report);

  it('reads it back, with a byte order mark too', () => {
    assert.deepEqual(parseReport(`\ufeff${json}`, 'a.json'), report);
  });

  it('says what is wrong, and where', () => {
    for (const [text, message] of [
      ['', /^a\.json is empty/],
      [json.slice(0, 100), /^a\.json is damaged, or is no JSON report/],
      ['null', /^a\.json is not a report/],
      ['{"version":2}', /^a\.json is a version 2 report.*Update Heddle/],
      [json.replace('"iterations":1000', '"iterations":"many"'), /tests\[0\]\.iterations should be a whole number/],
      [json.replace('"to":2', '"to":9'), /tests\[0\]\.bugs\[0\]\.story names a task that it does not hold/],
      [json.replace('"index":1', '"index":3'), /shard\.index should be from 1 to 2/],
    ]) {
      assert.throws(() => parseReport(text, 'a.json'), { message });
    }
  });

  it('either refuses a damaged report by name, or can put it in every format', () => {
    const damage = fc.constantFrom(undefined, null, -1, 7, 'constructor', [], {}, true);
    let fields = 0;
    JSON.stringify(report, (_, value) => (fields++, value));
    fc.assert(
      fc.property(fc.integer({ min: 1, max: fields - 1 }), damage, (target, replacement) => {
        let field = 0;
        const text = JSON.stringify(report, (_, value) => (field++ === target ? replacement : value));
        let read;
        try {
          read = parseReport(text, 'a.json');
        } catch (error) {
          return assert.match(error.message, /^a\.json is /);
        }
        junitXml(mergeReports([{ origin: 'a.json', report: read }, shard(2, 2, report.tests)]));
        for (const test of read.tests)
          for (const bug of test.bugs) bugFiles(test, bug, { traceAnalysis: true, actorGraph: true, xml: true });
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});

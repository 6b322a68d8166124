import assert from 'node:assert/strict';
import { join } from 'node:path';
import fc from 'fast-check';
import { heddle, project, root } from '../../../test/support/project.mjs';
import { findAndReplay, pattern, replay } from '../../../test/support/search.mjs';
import { parseTrace, readTrace, TraceError } from '../dist/index.js';

describe('a trace', () => {
  let bug;
  before(async () => (bug = await findAndReplay((await pattern('stale-response')).buggy)));

  it('names the first step that differs after an edit', async () => {
    const { buggy } = await pattern('stale-response', (source) => source.replace('sleep(10)', 'sleep(20)'));
    const { status, error } = await replay(buggy, bug);
    assert.deepEqual([status, error.kind], ['error', 'diverged']);
    assert.match(
      error.message,
      /at step 1: the trace has "10 ms timer", but now it is "20 ms timer" \(\S*stale-response\.mjs:10\)/,
    );
  });

  it('survives an edit that only moves lines', async () => {
    const { buggy } = await pattern('stale-response', (source) => `\n\n${source}`);
    assert.equal((await replay(buggy, bug)).bugs[0].message, bug.message);
  });

  it('passes on fixed code that takes the same steps, and says what that means', async () => {
    const { status, warnings } = await replay((await pattern('stale-response')).fixed, bug);
    assert.equal(status, 'passed');
    assert.match(warnings.join(), /the bug did not show/);
  });

  it('reads the same however an editor has saved it', () => {
    const text = bug.traceText;
    const utf16 = Buffer.from(`\uFEFF${text}`, 'utf16le');
    const files = {
      bom: `\uFEFF${text}`,
      crlf: text.replaceAll('\n', '\r\n'),
      reformatted: JSON.stringify(JSON.parse(text), null, 4),
      utf16le: utf16,
      utf16be: Buffer.from(utf16).swap16(),
    };
    const folder = project(files);
    for (const name of Object.keys(files)) assert.deepEqual(readTrace(join(folder, name)), parseTrace(text, name));
  });

  it('of version 1 still replays', async () => {
    const { code, json } = await heddle(['replay', join(root, 'fixtures/formats/trace-1/everyKind.trace'), '--json'], {
      cwd: project(),
    });
    assert.equal(code, 1);
    assert.match(json.tests[0].bugs[0].message, /^timer,immediate,long,short,db after 51 ms/);
  });

  it('is refused if it comes from a newer version', () => {
    assert.throws(
      () => parseTrace(bug.traceText.replace('"version": 1', '"version": 2'), 'a.trace'),
      /a\.trace is a version 2 trace.*upgrade/,
    );
  });

  it('is refused with its name, or replays the same, however it is damaged', () => {
    const text = bug.traceText;
    const whole = parseTrace(text, 'a.trace');
    const course = ({ settings, warmUp, departures, steps }) => ({ settings, warmUp, departures, steps });
    const damage = fc.tuple(
      fc.nat(text.length - 1),
      fc.oneof(fc.nat(3), fc.constant(Infinity)),
      fc.stringMatching(/^[\d"[\]{},:a-z-]{0,3}$/),
    );
    fc.assert(
      fc.property(damage, ([at, removed, inserted]) => {
        let trace;
        try {
          trace = parseTrace(text.slice(0, at) + inserted + text.slice(at + removed), 'a.trace');
        } catch (error) {
          return error instanceof TraceError && error.message.startsWith('a.trace');
        }
        assert.deepEqual(course(trace), course(whole));
      }),
      { seed: 1, numRuns: 2000 },
    );
  });
});

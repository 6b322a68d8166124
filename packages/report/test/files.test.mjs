import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { heddle, project, root } from '../../../test/support/project.mjs';
import { bugFiles, coverageFiles, junitXml } from '../dist/index.js';
import { findBugs, fixture } from './support/real.mjs';
import { longBug, testOf } from './support/reports.mjs';
import { readXml } from './support/xml.mjs';

const race = fixture('corpus/patterns/cache-aside.mjs');

/** A DGML file's links, as `source -label-> target` with the nodes' labels. */
function linksOf(dgml, category) {
  const all = readXml(dgml);
  const labels = new Map(all('Node').map(({ Id, Label }) => [Id, Label]));
  for (const { Source, Target } of all('Link')) assert.ok(labels.has(Source) && labels.has(Target));
  return all('Link')
    .filter(({ Category }) => Category === category)
    .map(
      ({ Source, Target, Label = '' }) =>
        `${labels.get(Source)} -${Label.replace(/ ?×\d+/, '')}-> ${labels.get(Target)}`,
    );
}

describe('the files of a real bug', () => {
  let found;

  before(async () => {
    const files = {
      'race.mjs': race,
      'raft.ts': fixture('samples/raft/test.ts'),
      'fine.mjs': 'export function buggy() {}',
    };
    const flags = ['--xml', '--actor-graph', '--coverage', 'activity', '--junit', 'junit.xml'];
    found = await findBugs(files, flags, { GITHUB_ACTIONS: 'true' });
  });

  it('are listed in the JSON report', () => {
    const { files } = found.bug('race.mjs');
    for (const suffix of ['.txt', '.html', '.dgml', '.svg']) assert.ok(files.includes(`.heddle/race/buggy${suffix}`));
    for (const file of files) assert.ok(existsSync(join(found.cwd, file)), file);
  });

  it('tell the cause in text, by the lines that race', () => {
    const text = found.read('race.mjs', '.txt');
    assert.match(text, /• write\(.*\): db\.set\('price', value\) takes effect late +race\.mjs:24\n[^•]*cache\.delete/);
    assert.match(text, /• read\(\): db\.get\('price'\) answers late +race\.mjs:19\n[^•]*cache\.set/);
  });

  it("draw each task's calls, as DGML and as SVG", () => {
    const dgml = found.read('race.mjs', '.dgml');
    for (const call of ['read --> Table.get', 'write --> Table.set'])
      assert.ok(linksOf(dgml, 'Calls').includes(call), call);
    assert.ok(linksOf(dgml, 'Starts').includes('test -starts-> read()'));
    assert.ok(linksOf(dgml, 'Contains').includes('read() --> Table.get'));
    const drawn = readXml(found.read('race.mjs', '.svg'))('text').map(({ text }) => text);
    for (const { Label } of readXml(dgml)('Node')) assert.ok(drawn.includes(Label), Label);
  });

  it('draw the actors with their transitions and events', () => {
    const dgml = found.read('raft.ts', '.actors.dgml');
    assert.equal(linksOf(dgml, 'Transition').filter((link) => link === 'candidate -vote-> leader').length, 2);
    assert.ok(linksOf(dgml, 'Sends').some((link) => link.includes('-requestVote->')));
    assert.ok(linksOf(found.read('raft.ts', '.coverage.dgml'), 'Transition').includes('follower -timeout-> candidate'));
  });

  it('log the failing iteration as XML', () => {
    const all = readXml(found.read('race.mjs', '.xml'));
    const { message, story } = found.bug('race.mjs');
    assert.deepEqual([all('Log')[0].version, all('Bug')[0].kind, all('Bug')[0].text], ['1', 'assertion', message]);
    assert.deepEqual(
      all('Entry').map(({ text, departure }) => [text, departure]),
      story.entries.map(({ text, departure }) => [text, departure]),
    );
  });

  it('give JUnit a case for each test', () => {
    const all = readXml(readFileSync(join(found.cwd, 'junit.xml'), 'utf8'));
    const cases = all('testcase').map(({ classname, children }) => `${classname} ${children[0].type ?? 'passed'}`);
    assert.deepEqual(cases.sort(), ['fine.mjs passed', 'race.mjs assertion', 'raft.ts safety']);
    assert.deepEqual([all('testsuites')[0].tests, all('testsuites')[0].failures], ['3', '2']);
  });

  it('annotate the failing line on GitHub Actions', () => {
    assert.match(
      found.run.stderr,
      /^::error title=race\.mjs › buggy%3A assertion failed,file=race\.mjs,line=30::Expected/m,
    );
  });

  it('leave the graph out under --skip-trace-analysis', async () => {
    const { bug } = await findBugs({ 'race.mjs': race }, ['--skip-trace-analysis']);
    assert.deepEqual(bug('race.mjs').files, ['.heddle/race/buggy.txt', '.heddle/race/buggy.html']);
  });

  it('cannot be written, and the bug is printed with the reason', async () => {
    const cwd = project({ 'race.mjs': race, taken: '' });
    const { code, stdout } = await heddle(['test', 'race.mjs', '-m', 'buggy', '--seed', '1', '--out-dir', 'taken'], {
      cwd,
    });
    assert.equal(code, 1);
    assert.match(stdout, /10 !== 12[^]*Could not write to the output folder taken: ENOTDIR/);
  });
});

describe('the files made from data', () => {
  it('mark what coverage never reached, in a group for each type', () => {
    const states = [
      { name: 'Shut', count: 2 },
      { name: 'Open', count: 0 },
    ];
    const transitions = [{ from: 'Shut', event: 'push', to: 'Open', count: 0 }];
    const events = [{ state: 'Shut', event: 'knock', count: 3 }];
    const coverage = ['Door', 'Gate'].map((type) => ({ type, kind: 'machine', states, transitions, events }));
    const [, dgml, svg] = coverageFiles(testOf({ coverage })).map(({ content }) => readXml.bind(null, content));
    const missed = (tag) =>
      dgml()(tag)
        .filter(({ children }) => children[0]?.Ref === 'NeverReached')
        .map(({ Label }) => Label);
    assert.deepEqual(
      dgml()('Node')
        .filter(({ Group }) => Group)
        .map(({ Label }) => Label),
      ['Door', 'Gate'],
    );
    assert.deepEqual(
      [missed('Node'), missed('Link')],
      [
        ['Open', 'Open'],
        ['push', 'push'],
      ],
    );
    assert.equal(svg()('rect').filter((rect) => rect.class === 'NeverReached').length, 2);
  });

  it('keep every task in the DGML when the SVG cannot show them all, and say so', () => {
    const bug = longBug({ tasks: 2000, steps: 2000 });
    const [, , dgml, svg] = bugFiles(testOf(), bug, { traceAnalysis: true, actorGraph: false });
    assert.equal(readXml(dgml.content)('Node').length, 2001);
    assert.match(readXml(svg.content)('text').at(-1).text, /^and 1961 more, not drawn$/);
  });

  it('give JUnit errors and skipped tests as such', () => {
    const error = { kind: 'uncontrolled', message: 'waits on exec' };
    const tests = [testOf({ status: 'error', error }), testOf({ status: 'skipped' })];
    const all = readXml(junitXml({ version: 1, tests, errors: ['Shard 2/3 is missing.'] }));
    assert.deepEqual(
      all('error').map(({ message }) => message),
      ['waits on exec', 'Shard 2/3 is missing.'],
    );
    assert.deepEqual([all('testsuites')[0].errors, all('testsuites')[0].skipped, all('skipped').length], ['2', '1', 1]);
  });
});

describe('a stored report of version 1', () => {
  it('is merged, and gives the XML log that was stored with it', async () => {
    const cwd = project();
    const { code, stdout } = await heddle(['merge', join(root, 'fixtures/formats/report-v1.json'), '--xml'], { cwd });
    assert.equal(code, 1);
    assert.match(stdout, /db\.get\('price'\) answers late[^]*2 tests: 1 failed, 1 passed/);
    const [made, stored] = [
      readFileSync(join(cwd, '.heddle/cache-aside/buggy.xml'), 'utf8'),
      fixture('formats/log-v1.xml'),
    ].map(readXml);
    for (const tag of ['Bug', 'Task', 'Entry']) assert.deepEqual(made(tag), stored(tag));
  });
});

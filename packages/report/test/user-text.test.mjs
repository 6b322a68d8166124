import assert from 'node:assert/strict';
import fc from 'fast-check';
import * as report from '../dist/index.js';
import { AWKWARD, AWKWARD_SHOWN, testWithText } from './support/reports.mjs';
import { readXml } from './support/xml.mjs';

function formatsOf(text) {
  const test = testWithText(text);
  const run = { version: 1, tests: [test], errors: [text] };
  const style = { color: false, width: 120 };
  const files = [
    ...report.bugFiles(test, test.bugs[0], { traceAnalysis: true, actorGraph: true, xml: true }),
    ...report.coverageFiles(test),
  ];
  return {
    ...Object.fromEntries(files.map(({ suffix, content }) => [suffix, content])),
    terminal: `${report.testText(test, style)}\n${report.summaryText(run, style)}`,
    'junit.xml': report.junitXml(run),
    github: report.githubAnnotations(run),
  };
}

describe("a user's text", () => {
  it('brings no control character into any format, and breaks no XML', () => {
    const unit = fc.oneof(
      fc.constantFrom(...AWKWARD, '\n', '\x9b', '\uffff', '__proto__'),
      fc.string({ unit: 'binary', maxLength: 1 }),
    );
    fc.assert(
      fc.property(fc.string({ unit }), (text) => {
        for (const [name, content] of Object.entries(formatsOf(text))) {
          assert.doesNotMatch(content, /(?!\n)[\p{Cc}\p{Cs}\u202e]/u, name);
          if (/\.(xml|dgml|svg)$/.test(name)) readXml(content);
        }
      }),
      { seed: 1, numRuns: 25, examples: [[AWKWARD], [''], ['constructor']] },
    );
  });

  it('is read back as the same text', () => {
    const formats = formatsOf(AWKWARD);
    assert.ok(formats.terminal.includes(`\n  ${AWKWARD_SHOWN}\n  ${AWKWARD_SHOWN}\n`));
    assert.equal(readXml(formats['junit.xml'])('testcase')[0].name, AWKWARD_SHOWN);
    assert.equal(readXml(formats['junit.xml'])('failure')[0].message, `${AWKWARD_SHOWN}\n${AWKWARD_SHOWN}`);
    assert.equal(readXml(formats['.xml'])('Entry')[0].text, AWKWARD_SHOWN);
    assert.ok(readXml(formats['.dgml'])('Node').some(({ Label }) => Label === AWKWARD_SHOWN));
    assert.ok(readXml(formats['.svg'])('text').some(({ text }) => text === AWKWARD_SHOWN));
  });

  it('gives GitHub Actions no command', () => {
    const { github, terminal } = formatsOf('a,b\n::error::100% ##[error]');
    assert.doesNotMatch(terminal, /^\s*::|##\[/m);
    const commands = github.trimEnd().split('\n');
    assert.equal(commands.length, 3);
    assert.match(commands[0], /^::error title=[^:,]+,file=a%2Cb%0A%3A%3Aerror[^:,]+,line=1::a,b%0A::error::100%25/);
  });
});

describe('a file name', () => {
  it('is the name itself where that is plain', () => {
    for (const name of ['chargesOnce', 'orders.test', 'cache-aside', 'a'])
      assert.equal(report.safeFileName(name), name);
  });

  it('is one short segment that no other name has', () => {
    const names = [
      '',
      '.',
      '..',
      '../../x',
      '/x',
      'C:\\x',
      'a/b',
      'a b',
      'a-b',
      'a.',
      '-rf',
      'é',
      'e\u0301',
      '注文',
      '\ud800',
      '\ud801',
    ];
    names.push(
      'CON',
      'nul.x',
      'a.actors',
      'a.2',
      'x'.repeat(500),
      'x'.repeat(501),
      AWKWARD,
      report.safeFileName('a/b'),
    );
    const safe = names.map(report.safeFileName);
    assert.equal(new Set(safe).size, names.length);
    for (const name of safe) assert.match(name, /^(?!(con|nul)(\.|$))\w[\w@-]{0,79}$/i);
  });
});

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { heddle, root } from '../../../test/support/project.mjs';
import { COMMANDS, flagOf, tableOf } from '../dist/cli/commands.js';
import { parseFlags } from '../dist/cli/flags.js';
import { helpText } from '../dist/cli/help.js';
import { assertRefused } from './support/programs.mjs';

const parse = (line) => parseFlags('test', line.split(' '));

describe('flags', () => {
  it('reads numbers, lists, switches and their negations', () => {
    assert.deepEqual(parse('a.js -i 1e4 --timeout=0.5 -m x 007 -m y --exact --no-shrink -s dfs --seed 0 -- -b.js'), {
      operands: ['a.js', '-b.js'],
      flags: {
        iterations: 10_000,
        timeout: 0.5,
        method: ['x', '007', 'y'],
        exact: true,
        shrink: false,
        strategy: 'dfs',
        seed: 0,
      },
    });
  });

  it('lets the last of a repeated flag win', () => {
    assert.equal(parse('--seed 1 --seed 2').flags.seed, 2);
  });

  it('finds a file that follows a list', () => {
    assert.deepEqual(parse('-m one two a.test.ts --arg file=b.js'), {
      operands: ['a.test.ts'],
      flags: { method: ['one', 'two'], arg: ['file=b.js'] },
    });
  });

  it('takes a bare --all-tags to be about --tag', () => {
    assert.deepEqual(parse('--tag a b --all-tags').flags, { allTags: ['a', 'b'] });
  });

  for (const [line, message] of [
    ['--iteratons 5', /Unknown option --iteratons .* Did you mean --iterations\?/],
    ['--no-shrnk', /Did you mean --no-shrink\?/],
    ['-seed 1', /Unknown option -seed .* Did you mean --seed\?/],
    ['--no-seed', /Unknown option --no-seed/],
    ['--constructor', /Unknown option --constructor/],
    ['--break', /It belongs to heddle replay/],
    ['-i many', /--iterations must be a whole number from 1 up, not 'many'/],
    ['-i 0', /--iterations must be/],
    ['-i 1.5', /--iterations must be/],
    ['-i -5', /--iterations must be/],
    ['-i', /--iterations needs a value/],
    ['-m', /--method needs a value/],
    ['-t 0', /--timeout must be a number above 0/],
    ['--latency Infinity', /--latency must be/],
    ['-s radnom', /one of portfolio, .* Did you mean random\?/],
    ['--exact=maybe', /--exact takes no value/],
    ['--coverage code', /--coverage must be activity/],
  ]) {
    it(`refuses ${line}`, () => assert.throws(() => parse(line), { name: 'UsageError', message }));
  }

  it("shows every flag in its command's help, and in the manual", async () => {
    const manual = readFileSync(join(root, 'docs/command-line.md'), 'utf8').split(/[\s`]+/);
    for (const command of Object.keys(COMMANDS)) {
      const words = (await helpText(command, 80)).split(/\s+/);
      const table = tableOf(command);
      for (const flag of Object.keys(table).map((name) => flagOf(name, table))) {
        assert.ok(words.includes(flag) && manual.includes(flag), `${command} ${flag}`);
      }
    }
  });

  it('names the nearest command', async () => {
    assertRefused(await heddle(['tset']), /Unknown command tset\. Did you mean test\?/);
  });

  it('gives a wrong flag as one document under --json', async () => {
    const result = await heddle(['test', 'a.js', '--sede', '1', '--json']);
    assertRefused(result, /Did you mean --seed/);
    assert.deepEqual(result.json.tests, []);
    assert.match(result.json.errors[0], /--sede/);
  });
});

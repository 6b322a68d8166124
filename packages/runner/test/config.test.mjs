import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { heddle, project, root } from '../../../test/support/project.mjs';
import { readConfig } from '../dist/config.js';
import { configSchema } from '../dist/schema.js';
import { assertRefused, COUNTER, SUITE } from './support/programs.mjs';

const sample = join(root, 'fixtures/formats/heddle.config.json');
const CLEAN = readFileSync(sample, 'utf8');

function read(content) {
  const folder = project({ 'heddle.config.json': content });
  const { rewrite, test } = readConfig(join(folder, 'heddle.config.json'));
  return { ...rewrite, test };
}

describe('the config', () => {
  const { $schema, ...expected } = JSON.parse(CLEAN);
  const utf16 = Buffer.from(`\uFEFF${CLEAN}`, 'utf16le');
  const inPaths = (separator) => CLEAN.replaceAll(/(?<=dist|build)\//g, separator);
  for (const [form, content] of Object.entries({
    'as it is': CLEAN,
    'with a byte-order mark': `\uFEFF${CLEAN}`,
    'in UTF-16': utf16,
    'in big-endian UTF-16': Buffer.from(utf16).swap16(),
    'with CRLF': CLEAN.replaceAll('\n', '\r\n'),
    'with comments': `// it's "mine\n${CLEAN.replace('{', '{ /* C:\\x */')}`,
    'with trailing commas': CLEAN.replace(/\s*(\]|\n *\})/g, ',$1'),
    'with escaped backslashes': inPaths('\\\\'),
    'with bare backslashes': inPaths('\\'),
  })) {
    it(`is read ${form}`, () => assert.deepEqual(read(content), expected));
  }

  for (const [content, message] of [
    ['', /is empty/],
    ['[]', /a config is a JSON object/],
    ['{\n"include": ["a"]\n"outDir": "b" }', /json:3: this is not valid JSON: comma expected/],
    ['{\n"includes": [] }', /json:2: Unknown option "includes"\. Did you mean "include"\?/],
    ['{ "iterations": 5 }', /"iterations" belongs under "test"/],
    ['{ "test": {\n\n"max-steps": 5 } }', /json:3: .*Did you mean "maxSteps"\?/],
    ['{ "test": { "seed": "1" } }', /"seed" must be a whole number from 0 up, not '1'/],
    ['{ "test": null }', /"test" must be an object/],
  ]) {
    it(`is refused as ${JSON.stringify(content)}`, () => assert.throws(() => read(content), { message }));
  }

  it('has a schema that is up to date, and that agrees with the reader', () => {
    const schema = JSON.parse(readFileSync(join(root, 'schema.json'), 'utf8'));
    assert.deepEqual(schema, configSchema(), 'Run node scripts/schema.mjs');
    const accepts = new Ajv({ keywords: ['allowTrailingCommas'] }).compile(schema);
    assert.ok(accepts(JSON.parse(CLEAN)));
    for (const wrong of [{ includes: [] }, { test: { iterations: 0 } }, { test: { strategy: 'x' } }]) {
      assert.ok(!accepts(wrong));
      assert.throws(() => read(JSON.stringify(wrong)), { name: 'UsageError' });
    }
  });

  it('is found from a folder below it, and yields to a scenario', async () => {
    const config = { test: { files: 'suite.mjs', tag: 'money', iterations: 5, seed: 3 } };
    const folder = project({ 'heddle.config.json': JSON.stringify(config), 'suite.mjs': SUITE, 'below/x': '' });
    const { json } = await heddle(['test', '--json'], { cwd: join(folder, 'below') });
    assert.deepEqual(
      json.tests.map(({ name, iterations, seed }) => [name, iterations, seed]),
      [
        ['charges', 3, 3],
        ['refunds', 5, 3],
      ],
    );
  });

  it('tells heddle rewrite what to do, relative to its own folder', async () => {
    const cwd = project({
      'app/build.json': '{ "include": ["dist"], "exclude": ["dist/plain.mjs"], "outDir": "out" }',
      'app/dist/counter.mjs': COUNTER,
      'app/dist/plain.mjs': COUNTER,
    });
    const { code, stdout } = await heddle(['rewrite', 'app/build.json'], { cwd });
    assert.deepEqual([code, stdout], [0, 'Wrote app/out: 1 rewritten, 1 copied.\n']);
    assert.equal(readFileSync(join(cwd, 'app/out/plain.mjs'), 'utf8'), COUNTER);
    assert.notEqual(readFileSync(join(cwd, 'app/out/counter.mjs'), 'utf8'), COUNTER);
  });

  it('stops the command when it is wrong', async () => {
    const cwd = project({ 'heddle.config.json': '{ "outdir": "x" }' });
    assertRefused(await heddle(['rewrite'], { cwd }), /heddle\.config\.json:1: .*Did you mean "outDir"\?/);
  });
});

import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { parse } from 'yaml';
import { heddle, project, root } from '../../../test/support/project.mjs';
import { parseShard } from '../dist/shard.js';
import { shareOf } from '../dist/shares.js';
import { COUNTER, statuses } from './support/programs.mjs';

describe('shares', () => {
  it('add up exactly and share no seed, however many workers each shard has', () => {
    const workers = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1, maxLength: 9 });
    const property = fc.property(fc.option(fc.nat(50)), fc.maxSafeNat(), workers, (total, seed, counts) => {
      const job = { options: { iterations: total ?? undefined, seed }, part: { index: 0, count: 1 } };
      const shares = counts.flatMap((count, shard) =>
        Array.from(
          { length: count },
          (_, worker) => shareOf(shareOf(job, shard, counts.length), worker, count).options,
        ),
      );
      assert.equal(
        shares.reduce((sum, { iterations = 1000 }) => sum + iterations, 0),
        total ?? 1000,
      );
      assert.equal(new Set(shares.map((share) => share.seed).filter(Number.isSafeInteger)).size, shares.length);
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('--shard', () => {
  it('takes its place from the CI system', () => {
    for (const env of [
      { JOB_COMPLETION_INDEX: '1', HEDDLE_SHARD_COUNT: '3' },
      { HEDDLE_SHARD_INDEX: '1', HEDDLE_SHARD_COUNT: '3' },
      { CI_NODE_INDEX: '2', CI_NODE_TOTAL: '3' },
      { CIRCLE_NODE_INDEX: '1', CIRCLE_NODE_TOTAL: '3' },
    ]) {
      assert.deepEqual(parseShard('auto', env), { index: 2, count: 3 });
    }
  });

  it('leaves it to a merge of all shards to say that dfs has run every schedule', async () => {
    const cwd = project({
      'sleeps.mjs': `const sleep = () => new Promise((resolve) => setTimeout(resolve, 1));
        export const three = () => Promise.all([1, 2, 3].map(() => sleep().then(sleep)));`,
    });
    const isExhausted = async (line, file) => {
      const { stdout, json } = await heddle([...line.split(' '), '--json'], { cwd });
      if (file) writeFileSync(join(cwd, file), stdout);
      return json.tests[0].exhausted;
    };
    for (const shard of ['1', '2'])
      assert.equal(await isExhausted(`test sleeps.mjs -s dfs --shard ${shard}/2`, shard), false);
    assert.deepEqual([await isExhausted('merge 1'), await isExhausted('merge 1 2')], [false, true]);
  });

  it('says what is missing or wrong', () => {
    assert.throws(() => parseShard('auto', {}), /none of these .*JOB_COMPLETION_INDEX/);
    assert.throws(() => parseShard('auto', { JOB_COMPLETION_INDEX: '0' }), /HEDDLE_SHARD_COUNT is not set/);
    assert.throws(() => parseShard('auto', { CI_NODE_INDEX: '0', CI_NODE_TOTAL: '3' }), /counted from 1/);
    for (const text of ['0/3', '4/3', '1', '1/2/3', 'a/b', '1/0'])
      assert.throws(() => parseShard(text), /I from 1 to N/);
  });
});

describe("the manual's Job, and heddle merge", () => {
  const [, manifest] = /```yaml\n(apiVersion[^]*?)```/.exec(readFileSync(join(root, 'docs/ci.md'), 'utf8'));
  const { completions, template } = parse(manifest).spec;
  const [{ command, env: variables }] = template.spec.containers;
  const cwd = project({ 'test/counter.test.mjs': COUNTER });
  const merge = (...files) => heddle(['merge', ...files, '--json'], { cwd });
  let shards;

  before(async () => {
    assert.deepEqual(command.slice(0, 2), ['npx', 'heddle']);
    const env = Object.fromEntries(variables.map(({ name, value }) => [name, value]));
    shards = await Promise.all(
      Array.from({ length: completions }, async (_, index) => {
        const { stdout, json } = await heddle(command.slice(2), {
          cwd: project({ 'test/counter.test.mjs': COUNTER }),
          env: { ...env, JOB_COMPLETION_INDEX: String(index) },
        });
        writeFileSync(join(cwd, `${index + 1}.json`), index === 0 ? Buffer.from(`\uFEFF${stdout}`, 'utf16le') : stdout);
        return json;
      }),
    );
  });

  it("adds up the iterations, and keeps a bug replayable without the shards' files", async () => {
    assert.equal(new Set(shards.map(({ tests }) => tests[0].seed)).size, 3);
    const { code, json } = await merge('*.json');
    assert.deepEqual([code, statuses(json)], [1, { buggy: 'failed', fixed: 'passed' }]);
    assert.equal(json.tests[1].iterations, 900);
    const replayed = await heddle(['replay', json.tests[0].bugs[0].trace], { cwd });
    assert.match(replayed.stdout, /an update was lost/);
    assert.equal(replayed.code, 1);
  });

  it('names a missing, a repeated and a damaged shard, and keeps the rest', async () => {
    writeFileSync(join(cwd, 'cut'), JSON.stringify(shards[2]).slice(0, 200));
    const { code, json, stderr } = await merge('1.json', '1.json', '2.json', 'cut');
    for (const fault of [/cut is damaged/, /1\/3 is repeated/, /3\/3 is missing/]) assert.match(stderr, fault);
    assert.deepEqual([code, json.tests[1].iterations], [2, 600]);
  });
});

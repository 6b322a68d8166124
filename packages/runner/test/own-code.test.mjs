import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { heddle, project } from '../../../test/support/project.mjs';

describe("the cache of the command's own code", () => {
  it('is written once, and replaced if it is damaged', async () => {
    const env = { HEDDLE_CACHE_DIR: project() };
    const entryAfterRun = async () => {
      assert.match((await heddle(['--version'], { env })).output, /^\d+\.\d+\.\d+\n$/);
      const [name, ...others] = readdirSync(join(env.HEDDLE_CACHE_DIR, 'rewritten'));
      assert.deepEqual(others, []);
      const path = join(env.HEDDLE_CACHE_DIR, 'rewritten', name);
      return { path, bytes: readFileSync(path) };
    };
    const { path, bytes } = await entryAfterRun();
    assert.ok((await entryAfterRun()).bytes.equals(bytes));
    const damaged = Buffer.from(bytes).fill(7, bytes.length >> 1);
    writeFileSync(path, damaged);
    assert.ok(!(await entryAfterRun()).bytes.equals(damaged));
  });
});

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { runInNewContext } from 'node:vm';
import * as heddle from '../../dist/entries/runtime.js';

const { chance, crashable, eventually, interleave, invariant, Monitor, pick, randomInt, run, slow } = heddle;
const entry = fileURLToPath(new URL('../../dist/entries/runtime.js', import.meta.url));

/** Loads CommonJS as a bundle for a browser would: with no global and no module of Node's. */
function loadBare(file, sandbox, loaded = new Map()) {
  if (!loaded.has(file)) {
    const exports = {};
    loaded.set(file, exports);
    const require = (name) => {
      assert.match(name, /^\./, `${file} imports ${name}`);
      return loadBare(createRequire(file).resolve(name), sandbox, loaded);
    };
    runInNewContext(`(function (exports, require) {${readFileSync(file, 'utf8')}\n})`, sandbox)(exports, require);
  }
  return loaded.get(file);
}

describe('heddle/runtime in production', () => {
  it('holds the public names and no others', () => {
    assert.equal(
      Object.keys(createRequire(entry)(entry)).sort().join(' '),
      'Monitor chance crashable eventually interleave invariant log pick randomInt run slow',
    );
  });

  it("loads and works without Node's modules and globals, so it can patch none", async () => {
    const bare = loadBare(entry, {});
    bare.log('nothing');
    assert.equal(await bare.run(() => bare.slow({ twice: (n) => 2 * n }).twice(bare.pick([4]))), 8);
  });

  it('throws a plain error for a false invariant', () => {
    invariant(1);
    assert.throws(() => invariant(null, 'No user'), { name: 'Error', message: 'No user' });
  });

  it('starts a task at once, and never crashes one', async () => {
    let value = 0;
    const task = run(() => ++value);
    assert.deepEqual([value, await task, await interleave()], [1, 1, undefined]);
    await assert.rejects(run(assert.fail));
    assert.deepEqual(await crashable(async () => 2), { crashed: false, value: 2 });
  });

  it('passes a promise through eventually, and makes no monitor', () => {
    const promise = new Promise(() => {});
    assert.equal(eventually(promise, 'Never'), promise);
    class Broken extends Monitor {
      states = assert.fail('It was made');
    }
    Broken.start();
    Broken.observe({ type: 'any' });
  });

  it('calls a slow fake at once, and injects no fault', async () => {
    let calls = 0;
    const count = slow(() => ++calls, { faults: Infinity });
    const results = Array.from({ length: 100 }, () => count());
    assert.equal(calls, 100);
    assert.equal((await Promise.all(results)).at(-1), 100);
  });

  it('draws random values from the whole range and no further', () => {
    const drawn = (draw) => [...new Set(Array.from({ length: 1000 }, draw))].sort();
    assert.deepEqual(
      drawn(() => chance()),
      [false, true],
    );
    assert.deepEqual(
      drawn(() => chance(1e-30)),
      [false],
    );
    assert.deepEqual(
      drawn(() => randomInt(-1, 2)),
      [-1, 0, 1],
    );
    assert.deepEqual(
      drawn(() => pick('ab')),
      ['a', 'b'],
    );
    assert.throws(() => pick([]), RangeError);
  });
});

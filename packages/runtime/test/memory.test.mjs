import assert from 'node:assert/strict';
import { bin, node, project } from '../../../test/support/project.mjs';

describe('memory', () => {
  it('lets go of the timer that a waiting task last slept on', async () => {
    const cwd = project({
      'wait.mjs': `import assert from 'node:assert/strict';
        export async function waits() {
          const timers = [];
          const sleep = (ms) => new Promise((resolve) => timers.push(new WeakRef(setTimeout(resolve, ms))));
          async function task() {
            await sleep(1);
            await sleep(10_000);
          }
          const done = task();
          await sleep(1000);
          await sleep(1000);
          gc();
          assert.deepEqual(timers.slice(0, 3).map((timer) => timer.deref() !== undefined), [false, false, true]);
          await done;
        }`,
    });
    const { code, output } = await node(['--expose-gc', bin, 'test', 'wait.mjs', '-i', '1'], { cwd });
    assert.equal(code, 0, output);
  });

  it('lets go of the async storages that a test makes anew, and leaves those of modules at work', async () => {
    const cwd = project({
      'store.mjs': `import assert from 'node:assert/strict';
        import { AsyncLocalStorage, AsyncResource } from 'node:async_hooks';
        const sleep = () => new Promise((resolve) => setTimeout(resolve, 1));
        const reads = (storage) => storage.run('x', () => sleep().then(() => assert.equal(storage.getStore(), 'x')));
        const [early, late] = [new AsyncLocalStorage(), new AsyncLocalStorage()];
        const made = [];
        let bound;
        export async function stores() {
          bound ??= early.run('first', () => AsyncResource.bind(() => early.getStore()));
          assert.equal(bound(), 'first');
          const own = new AsyncLocalStorage();
          made.push(new WeakRef(own));
          await Promise.all([reads(own), reads(made.length > 5 ? late : own)]);
          if (made.length !== 50) return;
          gc();
          assert.ok(made.filter((storage) => storage.deref()).length < 5);
        }`,
    });
    const { code, output } = await node(['--expose-gc', bin, 'test', 'store.mjs', '-i', '60'], { cwd });
    assert.equal(code, 0, output);
  });
});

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
});

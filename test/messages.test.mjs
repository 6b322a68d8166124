import assert from 'node:assert/strict';
import { heddle, project } from './support/project.mjs';

describe('code whose columns rewriting has moved', () => {
  it('has a failed assert.ok quoted rightly, after a sleep that came from another file', async () => {
    const cwd = project({
      'nap.mjs': "export { setTimeout as nap } from 'node:timers/promises';",
      'order.mjs': `import assert from 'node:assert'; import { nap } from './nap.mjs';
export async function inOrder() { const log = []; await Promise.all([1, 20].map((ms) => nap(ms).then(() => log.push(ms)))); assert.ok(log[0] === 1); }
function somethingElse() { somethingElse(); }`,
    });
    const [{ message, slow }] = (await heddle(['test', 'order.mjs', '--json'], { cwd })).json.tests[0].bugs;
    assert.equal(message, 'The expression evaluated to a falsy value:\n\n  assert.ok(log[0] === 1)');
    assert.deepEqual(slow, ['order.mjs:2']);
  });
});

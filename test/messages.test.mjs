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

  it('has its calls and assertions quoted from a file in UTF-16 too', async () => {
    const source = `import assert from 'node:assert';
const nap = () => new Promise((resolve) => setTimeout(resolve, 1));
async function add(log, word) { await nap(); log.push(word); }
export async function inOrder() {
  const log = [];
  await Promise.all([add(log, 'thé'), add(log, 'café')]);
  assert.ok(log[0] === 'thé');
}`;
    const cwd = project({ 'order.mjs': Buffer.from(`\uFEFF${source.replaceAll('\n', '\r\n')}`, 'utf16le') });
    const [{ message, story }] = (await heddle(['test', 'order.mjs', '--json'], { cwd })).json.tests[0].bugs;
    assert.equal(message, "The expression evaluated to a falsy value:\n\n  assert.ok(log[0] === 'thé')");
    assert.deepEqual(story.tasks.map(({ name }) => name).toSorted(), ["add(log, 'café')", "add(log, 'thé')", 'test']);
  });
});

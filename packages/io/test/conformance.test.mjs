import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import { node } from '../../../test/support/project.mjs';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const ITERATIONS = process.env.CONFORMANCE_ITERATIONS ?? '8';

async function observe(...args) {
  const { code, stdout, stderr } = await node([here('support/observe.mjs'), ...args]);
  assert.equal(code, 0, stderr);
  return JSON.parse(stdout);
}

for (const area of ['files', 'sockets', 'http', 'thread-pool']) {
  const file = here(`programs/${area}.mjs`);
  const names = Object.keys(await import(`./programs/${area}.mjs`));

  describe(`${area}: plain Node and every schedule give the same results, errors and order of events`, () => {
    let plain;
    let controlled;
    before(async () => ([plain, controlled] = await Promise.all([observe(file), observe(file, ITERATIONS)])));

    for (const name of names) it(name, () => assert.deepEqual(controlled[name], plain[name]));
  });
}

describe('a search', () => {
  let seen;
  before(async () => (seen = await observe(here('programs/varied.mjs'), '150')));

  it('shows a reader the old file, the emptied one and the new one', () => {
    assert.deepEqual(seen.readDuringWrite.sort(), ['', 'new', 'old']);
  });

  it('merges and splits writes, and keeps their bytes in order', () => {
    assert.deepEqual(seen.chunks.sort(), ['abc', 'ab|c', 'a|bc', 'a|b|c']);
  });

  it('lets connections overtake each other', () => assert.deepEqual(seen.connections, ['ab', 'ba']));

  for (const name of ['keyDerivation', 'digests', 'compression']) {
    it(`completes the thread pool's work in either order: ${name}`, () => assert.deepEqual(seen[name], [0, 1]));
  }
});

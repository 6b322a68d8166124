// Jest loads Heddle again for each file while Node's patched modules stay, and every framework has I/O of its own.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { node, project, root } from '../../../test/support/project.mjs';

const modules = join(root, 'fixtures/frameworks/node_modules');

const SUITE = `
  const assert = require('node:assert');
  const { once } = require('node:events');
  const fs = require('node:fs');
  const http = require('node:http');
  const { promisify } = require('node:util');
  const { explore } = require(${JSON.stringify(root)});

  const server = http.createServer(async (request, response) => {
    await promisify(fs.readFile)(${JSON.stringify(join(root, 'package.json'))});
    for await (const entry of await fs.promises.opendir('.')) break;
    response.end(request.url);
  });
  const get = async (path) => (await fetch('http://localhost:' + server.address().port + path)).text();

  beforeAll(() => once(server.listen(0), 'listening'));
  beforeEach(() => get('/seed'));
  afterAll(() => void server.close().closeAllConnections());

  it('finds a race through a server that a hook has started and used', async () => {
    const race = async () => assert.equal(await Promise.race([get('/a'), get('/b')]), '/a', 'overtaken');
    const { bugs, error } = await explore(race, { seed: 1, shrink: false });
    assert.deepEqual([error, bugs[0].message.split('\\n')[0], bugs[0].repeats], [undefined, 'overtaken', true]);
  }, 60_000);`;

describe('files and sockets under a test framework', () => {
  async function passes(args, files) {
    const { code, output } = await node(args, { cwd: project({ 'package.json': '{}', ...files }) });
    assert.equal(code, 0, output);
  }

  it('work in two Jest files that share a process', () =>
    passes([join(modules, 'jest/bin/jest.js'), '--runInBand', '--transform={}'], {
      'a.test.js': SUITE,
      'b.test.js': SUITE,
    }));

  it("work in Vitest's threads", () => {
    const header = `import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);`;
    return passes([join(modules, 'vitest/vitest.mjs'), 'run', '--globals', '--pool=threads'], {
      'a.test.mjs': header + SUITE,
    });
  });
});

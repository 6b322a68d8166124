import assert from 'node:assert/strict';
import { cpSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { node, project, root } from '../../../test/support/project.mjs';
import { rewritePaths } from '../dist/index.js';

describe('avvio 10.0.0', () => {
  it('passes its own tests on plain Node once it and they are rewritten', async () => {
    const installed = join(root, 'fixtures/builds/node_modules');
    const cwd = project();
    // Out of node_modules it counts as the user's own code, and gets stand-ins and sleeps too.
    cpSync(join(installed, 'avvio'), join(cwd, 'avvio'), { recursive: true });
    symlinkSync(installed, join(cwd, 'node_modules'), 'junction');
    const { outputs, rewritten } = rewritePaths(['avvio'], { cwd, dependencies: ['fastq'] });
    assert.ok(rewritten > 30);

    const tests = readdirSync(join(outputs[0], 'test'), { recursive: true }).filter((name) =>
      name.endsWith('.test.js'),
    );
    writeFileSync(
      join(outputs[0], 'all.js'),
      `for (const name of ${JSON.stringify(tests)}) require('./test/' + name);`,
    );
    const { code, stdout } = await node(['--test-reporter=tap', 'all.js'], { cwd: outputs[0] });
    assert.equal(code, 0, stdout);
    assert.ok(Number(/^# pass (\d+)/m.exec(stdout)[1]) >= 263);
  });
});

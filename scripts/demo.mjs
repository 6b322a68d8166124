// npm start: finds the race in a sample, replays it, and shows that the fix passes.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { installAndBuild, root } from './setup.mjs';

const SAMPLE = 'fixtures/samples/gift-card/test.ts';

function show(title, args, expected) {
  console.log(`\n=== ${title} ===\n\n$ heddle ${args.join(' ')}\n`);
  const bin = join(root, 'packages/runner/dist/bin.js');
  const { status } = spawnSync(process.execPath, [bin, ...args], { cwd: root, stdio: 'inherit' });
  if (status === expected) return;
  console.error(`\nThat should have exited with ${expected}, not ${status}.`);
  process.exit(1);
}

installAndBuild();
show('Find the race', ['test', SAMPLE, '--method', 'buggy'], 1);
show('Replay it', ['replay', '.heddle/test/buggy.trace'], 1);
show('Check the fix', ['test', SAMPLE, '--method', 'fixed'], 0);

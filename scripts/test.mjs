// npm test [-- FILE... MOCHA-FLAG...]: installs, builds, and runs every test or the given files.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { installAndBuild, installFixtures, root } from './setup.mjs';

installAndBuild();
installFixtures();

const everything = ['--parallel', '--jobs', '2', 'test/*.test.mjs', 'packages/*/test/**/*.test.mjs'];
const args = process.argv.length > 2 ? process.argv.slice(2) : everything;
const mocha = join(root, 'node_modules/mocha/bin/mocha.js');
const reporter = join(root, 'scripts/reporter.cjs');
const { status } = spawnSync(process.execPath, [mocha, '--timeout', '180000', '--reporter', reporter, ...args], {
  cwd: root,
  stdio: 'inherit',
});
process.exitCode = status === 0 ? 0 : 1;

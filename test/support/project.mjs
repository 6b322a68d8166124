// Throw-away projects outside the checkout, and the real command run in them.
import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const bin = join(root, 'packages/runner/dist/bin.js');

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'heddle-test-')));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** Writes `{ path: content }` into a new folder, and returns the folder. */
export function project(files = {}) {
  const folder = mkdtempSync(join(scratch, 'project-'));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** Runs a program to its end. `json` is its standard output, parsed on demand. */
export function execute(command, args, { cwd, env } = {}) {
  // Reading extra certificates doubles Node's start-up time, and only npm needs them.
  const child = spawn(command, args, {
    cwd,
    env: {
      ...process.env,
      GITHUB_ACTIONS: undefined,
      NODE_EXTRA_CA_CERTS: command === 'npm' ? process.env.NODE_EXTRA_CA_CERTS : undefined,
      NO_COLOR: '1',
      ...env,
    },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let stdout = '';
  let stderr = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (stderr += text));
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (code) =>
      resolve({
        code,
        stdout,
        stderr,
        output: stdout + stderr,
        get json() {
          return JSON.parse(stdout);
        },
      }),
    );
  });
}

export const node = (args, options) => execute(process.execPath, args, options);
export const heddle = (args, options) => node([bin, ...args], options);

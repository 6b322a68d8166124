// Brings a bare clone to a built state. Uses Node's own modules only, since it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

function mustRun(command, args, cwd) {
  const shell = process.platform === 'win32' && command === 'npm';
  const { status } = spawnSync(command, args, { cwd, stdio: 'inherit', shell });
  if (status === 0) return;
  console.error(`${command} ${args.join(' ')} failed in ${cwd}`);
  process.exit(1);
}

/** Installs a folder's locked dependencies, unless this very lock file is installed already. */
export function install(folder) {
  const lock = readFileSync(join(folder, 'package-lock.json'));
  const digest = createHash('sha256').update(lock).digest('hex');
  const stamp = join(folder, 'node_modules', '.installed-lock');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  mustRun('npm', ['ci', '--ignore-scripts', '--include=dev', '--no-audit', '--no-fund', '--loglevel=error'], folder);
  writeFileSync(stamp, digest);
}

export function installAndBuild() {
  install(root);
  mustRun(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), '-b'], root);
}

/** Every folder in fixtures/ that has a lock file is a project of its own, which keeps heavy packages out of the root. */
export function installFixtures() {
  for (const name of readdirSync(join(root, 'fixtures'))) {
    const folder = join(root, 'fixtures', name);
    if (existsSync(join(folder, 'package-lock.json'))) install(folder);
  }
}

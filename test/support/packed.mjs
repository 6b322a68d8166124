// The package as users get it, and throw-away projects that have it installed.
import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { execute, project, root } from './project.mjs';

export const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
export const frameworks = join(root, 'fixtures/frameworks');

let packed;

/** Packs once: `{ tarball, files }`. It packs a copy without scripts, since `prepare` would delete the build that other tests are using. */
export function pack() {
  if (packed !== undefined) return packed;
  const copy = project();
  cpSync(root, copy, {
    recursive: true,
    filter: (path) => !/(^|[\\/])(node_modules|\.git)$/.test(path.slice(root.length)),
  });
  writeFileSync(join(copy, 'package.json'), JSON.stringify({ ...manifest, scripts: undefined }));
  const output = execFileSync('npm', ['pack', '--json'], { cwd: copy, shell: process.platform === 'win32' });
  const [{ filename, files }] = Object.values(JSON.parse(output));
  return (packed = { tarball: join(copy, filename), files: files.map(({ path }) => path) });
}

function link(target, path) {
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(target, path, 'junction');
}

let modules;

/** A node_modules folder with the unpacked Heddle, which sees only the dependencies that it declares, and the test frameworks. */
function sharedModules() {
  if (modules !== undefined) return modules;
  modules = join(project(), 'node_modules');
  const heddle = join(modules, 'heddle');
  mkdirSync(heddle, { recursive: true });
  execFileSync('tar', ['-xzf', pack().tarball, '-C', heddle, '--strip-components=1']);
  for (const name of Object.keys(manifest.dependencies))
    link(join(root, 'node_modules', name), join(heddle, 'node_modules', name));
  const installed = join(frameworks, 'node_modules');
  // Mocha resolves `--require heddle/mocha` from its own real path, so it cannot be a link.
  for (const name of ['mocha', '.bin'])
    cpSync(join(installed, name), join(modules, name), { recursive: true, verbatimSymlinks: true });
  for (const name of readdirSync(installed).filter((each) => each !== 'mocha' && !each.startsWith('.')))
    link(join(installed, name), join(modules, name));
  link(join(heddle, manifest.bin.heddle), join(modules, '.bin', 'heddle'));
  chmodSync(join(heddle, manifest.bin.heddle), 0o755);
  return modules;
}

/** A new project with `files`, laid over a copy of fixtures/frameworks/`fixture` if that is given. */
export function installedProject(files = {}, fixture = undefined) {
  const folder = project({ ...(fixture === undefined && { 'package.json': '{ "private": true }' }), ...files });
  if (fixture !== undefined) cpSync(join(frameworks, fixture), folder, { recursive: true, force: false });
  link(sharedModules(), join(folder, 'node_modules'));
  return folder;
}

/** Runs a command line as a user would type it, on the Node that runs the tests, free of this run's npm and mocha. */
export function shell(command, cwd, env = {}) {
  const inherited = Object.keys(process.env).filter((name) => /^(npm_(?!config_)|MOCHA_|HEDDLE_(?!CACHE))/.test(name));
  const PATH = [dirname(process.execPath), join(cwd, 'node_modules/.bin'), process.env.PATH].join(delimiter);
  const unset = Object.fromEntries(inherited.map((name) => [name, undefined]));
  // npx must never fetch what it does not find.
  return execute('bash', ['-c', command], { cwd, env: { ...unset, PATH, npm_config_offline: 'true', ...env } });
}

/** The distinct replay commands that a run has printed. */
export function replayCommands(output) {
  return [...new Set([...output.matchAll(/Replay +(HEDDLE_REPLAY=.*)/g)].map(([, command]) => command))];
}

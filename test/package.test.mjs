// The tarball, installed by npm outside the checkout.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { manifest, pack, shell } from './support/packed.mjs';
import { node, project, root } from './support/project.mjs';

/** Whatever is released here has to be kept. Add a name on purpose, and never remove one. */
const RUNTIME = 'Monitor chance crashable eventually interleave invariant log pick randomInt run slow';
const EXPORTS = {
  heddle: `${RUNTIME} check explore linearizable sameValues scenario`,
  'heddle/runtime': RUNTIME,
  'heddle/actors':
    'Actor EventGroup SharedCounter SharedMap SharedRegister StateMachine TestBench createActorRuntime withActors',
  'heddle/runner': 'Launcher UsageError',
  'heddle/vite': 'heddle',
  'heddle/babel': '',
  'heddle/register': '',
};
const namesOf = (entry) => EXPORTS[entry].split(' ').filter(Boolean).sort();

const RACE = `
  import assert from 'node:assert/strict';
  export async function answersInOrder() {
    const seen = [];
    const read = async (value) => value;
    await Promise.all([1, 2].map(async (value) => seen.push(await read(value))));
    assert.deepEqual(seen, [1, 2]);
  }`;

const TYPED = `
  ${Object.keys(EXPORTS)
    .map((entry, index) => `import * as entry${index} from '${entry}';`)
    .join('\n')}
  import 'heddle/mocha';
  import { check, type CheckOptions, explore } from 'heddle';
  const options: CheckOptions = { strategy: 'dfs', signal: AbortSignal.abort() };
  export const kind = explore(({ args }) => args.size, options).then((report): string => report.bugs[0].kind + report.text);
  // @ts-expect-error There is no such strategy.
  check(() => {}, { strategy: 'lucky' });`;

describe('the package', () => {
  let folder;

  before(async () => {
    folder = project({
      'package.json': '{ "private": true }',
      'race.test.mjs': RACE,
      'typed.mts': TYPED,
      'typed.cts': TYPED,
    });
    const install = `npm install --prefer-offline --ignore-scripts --no-audit --no-fund '${pack().tarball}'`;
    const { code, output } = await shell(install, folder, { npm_config_offline: undefined });
    assert.equal(code, 0, output);
  });

  it('finds a bug, writes its page, and replays it', async () => {
    const found = await shell('npx heddle test race.test.mjs --seed 1 --json', folder);
    assert.equal(found.code, 1, found.output);
    const [{ warnings, bugs }] = found.json.tests;
    assert.deepEqual(warnings, []);
    assert.ok(bugs[0].files.some((file) => file.endsWith('.html') && existsSync(join(folder, file))));
    const replayed = await shell(`heddle replay ${bugs[0].trace} --json`, folder);
    assert.equal(replayed.json.tests[0].bugs[0].message, bugs[0].message);
  });

  it('exports what it has always exported, to require and to import alike', async () => {
    assert.deepEqual(
      Object.keys(manifest.exports).sort(),
      [...Object.keys(EXPORTS), 'heddle/mocha', 'heddle/package.json', 'heddle/schema.json']
        .map((entry) => entry.replace('heddle', '.'))
        .sort(),
    );
    const list = `(async () => {
      const names = (module) => Object.keys(module).filter((name) => !/^(default|__esModule|module.exports)$/.test(name)).sort();
      const found = {};
      for (const entry of ${JSON.stringify(Object.keys(EXPORTS))}) found[entry] = [names(require(entry)), names(await import(entry))];
      console.log(JSON.stringify(found));
    })()`;
    const expected = Object.keys(EXPORTS).map((entry) => [entry, [namesOf(entry), namesOf(entry)]]);
    assert.deepEqual((await node(['-e', list], { cwd: folder })).json, Object.fromEntries(expected));
  });

  it('loads no Babel with heddle, and no dependency with heddle/runtime', async () => {
    const loadedBy = async (entry) => {
      const script = `require('${entry}'); console.log(JSON.stringify(Object.keys(require.cache)))`;
      return (await node(['-e', script], { cwd: folder })).json;
    };
    assert.deepEqual(
      (await loadedBy('heddle')).filter((path) => /babel/.test(path)),
      [],
    );
    assert.deepEqual(
      (await loadedBy('heddle/runtime')).filter((path) => !/heddle.packages.runtime/.test(path)),
      [],
    );
  });

  for (const [resolution, flags] of [
    ['node16', '--module node16 typed.mts typed.cts'],
    ['bundler', '--module preserve --skipLibCheck typed.mts'],
  ]) {
    it(`has types under ${resolution} resolution that need only Node's`, async () => {
      const types = ['--types', 'node', '--typeRoots', join(root, 'node_modules/@types')];
      const args = `--noEmit --strict --target es2022 --lib es2022 --moduleResolution ${resolution} ${flags}`.split(
        ' ',
      );
      const { code, output } = await node([join(root, 'node_modules/typescript/bin/tsc'), ...types, ...args], {
        cwd: folder,
      });
      assert.equal(code, 0, output);
    });
  }

  it('holds the build, the manual and the schema, and nothing else', () => {
    const expected =
      /^(package\.json|README\.md|LICENSE|schema\.json|docs\/.+\.(md|png|svg)|packages\/[\w-]+\/dist\/.+\.(m?js|d\.ts)|packages\/report\/src\/browser\/style\/\w+\.css)$/;
    assert.deepEqual(
      pack().files.filter((path) => !expected.test(path)),
      [],
    );
    const targets = [...Object.values(manifest.exports), manifest.bin.heddle].map((path) => path.replace('./', ''));
    assert.deepEqual(
      targets.filter((path) => !pack().files.includes(path)),
      [],
    );
  });
});

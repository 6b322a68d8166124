import assert from 'node:assert/strict';
import { chmodSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { project } from '../../../test/support/project.mjs';
import { assertFound, RACE, searchFiles, TABLE, TYPED_TABLE } from './support/race.mjs';
import { requireTool } from './support/rewriting.mjs';

const importing = (specifier) => `import { Table } from '${specifier}';\nexport ${RACE}`;
const requiring = (specifier) => `const { Table } = require('${specifier}');\n${RACE}\nexports.race = race;`;
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');

const DECORATED = `import ${JSON.stringify(requireTool.resolve('reflect-metadata'))};
import assert from 'node:assert/strict';
import { Table } from '@db/table';
import { type Shape, Kind, settings } from './all';
const seen: string[] = [];
const note = (_: object, key?: string, index?: unknown) => void seen.push(typeof index === 'number' ? 'parameter' : (key ?? 'class'));
@note class Service {
  @note field = Kind.Second;
  declare shape: Shape;
  constructor(@note readonly db: Table<number>) {}
  @note async run() { return this.#own(); } #own() { return this.field; }
}
export async function decorated() {
  assert.deepEqual(seen.sort(), ['class', 'field', 'parameter', 'run']);
  assert.deepEqual(Reflect.getMetadata('design:paramtypes', Service), [Table]);
  assert.equal(await new Service(new Table()).run(), settings.second);
}
export ${RACE}`;

const typeScriptProject = (folder, type) => ({
  [`${folder}/package.json`]: JSON.stringify({ type }),
  [`${folder}/tsconfig.json`]: `\uFEFF{ // with comments
    "compilerOptions": { "experimentalDecorators": true, "emitDecoratorMetadata": true, "paths": { "@db/*": ["./db/*"] }, } }`,
  [`${folder}/db/table.ts`]: TYPED_TABLE,
  [`${folder}/db/index.ts`]: `export * from './table.js';`,
  [`${folder}/settings.json`]: '{ "second": 1 }',
  [`${folder}/all.ts`]: `import settings from './settings.json';
    export { settings };
    export interface Shape {}
    export const enum Kind { First, Second }`,
  [`${folder}/decorated.ts`]: DECORATED,
  [`${folder}/built-name.ts`]: importing('./db/table.js'),
  [`${folder}/index-file.ts`]: importing('./db'),
  [`${folder}/barrel.ts`]: `export * from './built-name';`,
  [`${folder}/from-js.mjs`]: importing('./db/table.js'),
  [`${folder}/from-js.cjs`]: requiring('./db/table'),
});

describe('the load hook', () => {
  const files = {
    'table.mjs': `export ${TABLE}`,
    'table.cjs': `${TABLE}\nexports.Table = Table;`,
    'esm.mjs': importing('./table.mjs'),
    'cjs.cjs': requiring('./table.cjs'),
    'mixed.mjs': importing('./table.cjs'),
    'required/table.mjs': `export ${TABLE}`,
    'required/index.mjs': `export { Table } from './table.mjs';`,
    'required/test.cjs': requiring('./index.mjs'),
    'café #1/table.cjs': utf16(`${TABLE}\nexports.Table = Table;`),
    'café #1/test.cjs': `\uFEFF${requiring('./table.cjs').replaceAll('\n', '\r\n')}`,
    'cycle/a.mjs': `import { early } from './b.mjs';\nexport async function f() { try { return await 1 } finally {} }
      export const ran = async () => { if ((await early) !== 1) throw new Error('no') };`,
    'cycle/b.mjs': `import { f } from './a.mjs';\nexport const early = f();\ntry { await early } catch {}`,
    'heddle.mjs': `import { check } from 'heddle'; import { createRequire } from 'node:module';
      export function same() { if (createRequire(import.meta.url)('heddle').check !== check) throw new Error('two copies') }`,
    'node_modules/lib/index.js': 'exports.spin = async () => { for (;;) await null };',
    'node_modules/odd/index.js': `exports.f = async () => ${'['.repeat(700)}${']'.repeat(700)};`,
    'dependencies.cjs': `require('odd'); exports.spin = require('lib').spin;`,
    'broken.mjs': 'export async function f() {\n  let x = ;\n}',
    'broken.ts': 'export const a: number =\n  = 1;',
    'sloppy.js': 'with (Math) {}\nasync function f( {',
    'standard/a.mts': `const twice = (f: () => number) => () => 2 * f();
      class A { @twice one() { return 1 } }
      export function standard() { if (new A().one() !== 2) throw new Error('not decorated') }`,
    'standard/b.cts': `import path = require('node:path');\nexport = { local() { path.basename(__filename) } };`,
    'old/tsconfig.json': '{ "compilerOptions": { "target": "es2020" } }',
    'old/fields.ts': `class Base { constructor() { Object.assign(this, { name: 'set' }) } }
      class A extends Base { name!: string; twice = 2 * this.n; constructor(private n: number) { super() } static {} #hidden() {} }
      export function fields() { const a = new A(2); if (a.name !== 'set' || a.twice !== 4) throw new Error(JSON.stringify(a)) }`,
    ...typeScriptProject('ts-esm', 'module'),
    ...typeScriptProject('ts-cjs', undefined),
  };
  const entries = Object.keys(files).filter((path) => !/node_modules|json$|table|db\/|all|index\.|b\.mjs/.test(path));
  let outcomes, warnings;
  before(async () => ({ outcomes, warnings } = await searchFiles(project(files), entries)));

  it('rewrites ES modules and CommonJS, whichever loads which', () => {
    assertFound(outcomes['esm.mjs'], 'table.mjs', 'esm.mjs:6');
    assertFound(outcomes['cjs.cjs'], 'table.cjs', 'cjs.cjs:6');
    assertFound(outcomes['mixed.mjs'], 'table.cjs');
    assertFound(outcomes['required/test.cjs'], 'required/table.mjs');
  });

  it('takes a byte order mark, UTF-16, CRLF and an odd path', () => {
    assertFound(outcomes['café #1/test.cjs'], 'café #1/table.cjs', 'café #1/test.cjs:6');
  });

  it('serves a function that a cycle calls before its module has run', () => {
    assert.deepEqual(outcomes['cycle/a.mjs'], { f: null, ran: null });
  });

  it('resolves heddle to its own copy', () => assert.deepEqual(outcomes['heddle.mjs'], { same: null }));

  it('rewrites dependencies, and warns of one that it cannot', () => {
    assert.equal(outcomes['dependencies.cjs'].spin.kind, 'livelock');
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], /runs without hooks.*node_modules.odd.index\.js is too deeply nested/);
  });

  it('names the place of a syntax error', () => {
    assert.deepEqual(outcomes['broken.mjs'], { refused: 'broken.mjs:2:11: Unexpected token' });
    assert.deepEqual(outcomes['broken.ts'], { refused: 'broken.ts:2:3: Unexpected token' });
    assert.match(outcomes['sloppy.js'].refused, /^sloppy\.js:2:20: Unexpected token/);
  });

  for (const folder of ['ts-esm', 'ts-cjs']) {
    it(`compiles TypeScript with decorators, enums and paths, in ${folder}`, () => {
      assertFound(outcomes[`${folder}/decorated.ts`], `${folder}/db/table.ts`, `${folder}/decorated.ts:22`);
      assert.equal(outcomes[`${folder}/decorated.ts`].decorated, null);
    });

    it(`resolves imports as tsc does, in ${folder}`, () => {
      for (const file of ['built-name.ts', 'index-file.ts', 'barrel.ts', 'from-js.mjs', 'from-js.cjs']) {
        assertFound(outcomes[`${folder}/${file}`], `${folder}/db/table.ts`);
      }
    });
  }

  it('gives class fields the meaning that they have at an older target', () => {
    assert.deepEqual(outcomes['old/fields.ts'], { fields: null });
  });

  it('compiles standard decorators, .mts and .cts', () => {
    assert.deepEqual(outcomes['standard/a.mts'], { standard: null });
    assert.deepEqual(outcomes['standard/b.cts'], { local: null });
  });
});

describe('the cache', () => {
  const files = { 'table.cjs': `${TABLE}\nexports.Table = Table;`, 'a.cjs': requiring('./table.cjs') };
  let folder, cache;
  const entries = () => readdirSync(cache).flatMap((name) => (name === 'pruned' ? [] : join(cache, name)));
  const run = async (table = 'table.cjs') => {
    const { outcomes, compilers } = await searchFiles(folder, ['a.cjs']);
    assertFound(outcomes['a.cjs'], table);
    return compilers.length > 0 ? 'cold' : 'warm';
  };
  before(async () => {
    folder = project(files);
    cache = join(folder, '.cache/rewritten');
    await Promise.all([run(), run(), run()]);
  });

  it('is whole after several processes have filled it at once, and then no Babel is loaded', async () => {
    assert.equal(entries().length, 2);
    assert.equal(await run(), 'warm');
  });

  it("is the user's alone", () => {
    for (const path of [cache, ...entries()]) assert.equal(statSync(path).mode & 0o077, 0);
  });

  it('takes a cut entry as a miss', async () => {
    for (const path of entries()) writeFileSync(path, readFileSync(path).subarray(0, 200));
    assert.equal(await run(), 'cold');
  });

  it('sees an edit that keeps the size', async () => {
    writeFileSync(join(folder, 'other.cjs'), files['table.cjs']);
    writeFileSync(join(folder, 'a.cjs'), requiring('./other.cjs'));
    await run('other.cjs');
  });

  it('is not used once others can write to it', async () => {
    chmodSync(cache, 0o777);
    assert.equal(await run('other.cjs'), 'cold');
  });
});

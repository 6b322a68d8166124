import assert from 'node:assert/strict';
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { heddle } from '../dist/entries/vite.js';
import { requireTool, sitesOf } from './support/rewriting.mjs';

describe('the Vite plugin', () => {
  const source = `@sealed class A { constructor(@inject private n: number) {} async get<T>(): Promise<T> { return target as T } }
// heddle-exact
export const exact = async (): Promise<JSX.Element> => <p>{1}</p>;
export const put = vi.fn().mockResolvedValue<(a: 1) => void>(undefined!);`;

  it('adds hooks to TypeScript before it is compiled, and maps the columns back', () => {
    const { code, map } = heddle().transform(source, '/app/a.tsx');
    assert.deepEqual(
      sitesOf(code).map(({ kind, name }) => `${kind} ${name}`),
      ['stand-in A.get', 'function exact', 'plain-stand-in put'],
    );
    const tsconfigRaw = { compilerOptions: { experimentalDecorators: true } };
    assert.match(
      requireTool('esbuild').transformSync(code, { loader: 'tsx', tsconfigRaw }).code,
      /"mockResolvedValue", void 0\)/,
    );
    const { column } = originalPositionFor(new TraceMap(map), { line: 1, column: code.indexOf('target') });
    assert.equal(column, source.indexOf('target'));
  });

  it('leaves other files alone', () => {
    for (const id of ['/app/a.css', '/app/a.ts?raw', '\0virtual.js', '/app/node_modules/vitest/a.js']) {
      assert.equal(heddle().transform(source, id), null);
    }
  });
});

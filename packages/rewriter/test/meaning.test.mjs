import assert from 'node:assert/strict';
import { install, search } from '../../explorer/dist/index.js';
import { mainOf, rewriters } from './support/rewriting.mjs';

/** Scripts whose `main()` would give another result, or would not parse, if a hook stood in the wrong place. */
const CASES = {
  'a function used before its declaration': 'async function main() { return f(); function f() { return 1 } }',
  'a function that shares its name with a var':
    'async function main() { var f; await 0; return typeof f; function f() {} }',
  'a function declared twice':
    '"use strict"; async function main() { function f() { return 1 } function f() { return 2 } return await f() }',
  'a function declared again in a block':
    'async function main() { function f() { return 1 } { function f() { return 2 } } return await f() }',
  'a function that shares its name with a parameter': 'async function main(f = 1) { return typeof f; function f() {} }',
  'a var that repeats a parameter':
    'function get(a) { var a; return Promise.resolve(a) } const main = async () => get(3)',
  'this, arguments and super in a stand-in': `class A { x() { return 1 } }
    class B extends A { y = 2; get() { return Promise.resolve([super.x(), this.y, arguments[0]]) } }
    const main = () => new B().get(3)`,
  directives: `async function main() { 'use strict'\n return [await 0, (function () { return this })()] }`,
  'a body of directives only': `async function main() { 'use strict' }`,
  'empty bodies': 'async function main(){try{await(async()=>{})()}catch{}finally{}}',
  'labels on for await': `async function main() { const seen = [];
    a: b: for await (const x of [1, 2, 3]) for (;;) { seen.push(x); if (x < 2) continue a; break b }
    return seen }`,
  'for await without braces': `async function main() { const seen = []
    if (seen) for await (const x of [1]) for await (const y of [2]) seen.push(await x + y)
    else seen.push(0)
    try { throw 1 } catch { for await (const z of [5]) seen.push(z) }
    return seen }`,
  'arrows with parentheses':
    'const a = async () => ({ x: 1 }), b = async () => ((0, await a())), main = async () => (\n// why\nb()\n)',
  'curried arrows':
    'const f = async a => async b => () => Promise.resolve(a + b), main = async () => (await (await f(1))(2))()',
  'parameter defaults and class fields': `async function main(get = async (n = 2) => n) {
    class A { x = async () => await get(); static y = Promise.resolve(1).then((n) => n); static { try { throw 1 } catch {} }
      async [await 'm']() { return 4 } }
    return [await new A().x(), await A.y, await new A().m()] }`,
  'names and lengths': `const o = { async m(a, b) {}, p: async (a, b = 1) => {}, q: (a) => Promise.resolve(a) };
    const main = async () => Object.values(o).map((f) => [f.name, f.length, f.constructor.name])`,
  'compound assignment':
    'async function main() { let n = 1; Promise.resolve().then(() => (n = 10)); n += await 2; return n }',
  'minified operands':
    'async function main(){async function*g(){yield[1];yield*[2];yield}let r=[await"a",await(1,2),await-1];for await(let x of[...r])r.push(x);for await(let x of g())r.push(x);return[r]}',
  'statements that end without a semicolon': `async function main() { let n = 0, seen = []
    async function* g() { yield
      [1].forEach((x) => seen.push(x))
      yield
      -n }
    await n++
    [2].forEach((x) => seen.push(x))
    for await (const x of g()) seen.push(x)
    return seen }`,
  'spread arguments': `async function main() { const all = [[1]];
    await new Promise((resolve) => setTimeout(...[resolve, 1]));
    return Promise.all(...all).then(...[(x) => x]) }`,
  'optional calls':
    'async function main() { let none; return [none?.then(() => 1), await Promise.resolve(1)?.then((x) => x), none?.mockResolvedValue(1)] }',
  'methods named as those of mocks': `const o = { resolves(...args) { return [this === o, args] }, mockResolvedValue() { return 2 } };
    const main = async () => [(o) /* . */ . // (
      resolves /* ( */ (1, 2,), o.mockResolvedValue(), (0, o).resolves(...[3])]`,
  'a file that shadows the globals of the header':
    'var globalThis = 1; class Symbol {} async function main() { return await globalThis }',
  'a line comment at the end': 'async function main() { return await 1 } // the end',
  'finally that overrides a return': 'async function main() { try { return await 1 } finally { return 2 } }',
};

for (const [way, rewrite] of Object.entries(rewriters)) {
  describe(`${way} keeps the meaning of`, () => {
    before(install);

    for (const [name, code] of Object.entries(CASES)) {
      it(name, async () => {
        const expected = await mainOf(code)();
        const rewritten = rewrite(code);
        assert.notEqual(rewritten, code);
        assert.deepEqual(await mainOf(rewritten)(), expected);
        const test = async () => assert.deepEqual(await mainOf(rewritten)(), expected);
        const report = await search({ test, name, file: 'a.js' }, { iterations: 5, seed: 1 });
        assert.equal(report.status, 'passed', report.bugs[0]?.message);
      });
    }
  });
}

describe('the rewriter', () => {
  it('keeps the number of every line, and the text of a function without hooks', () => {
    const plain = 'function  plain ( a ) { /* as written */ return a }';
    const code = `#!/usr/bin/env node\r\n${Object.values(CASES)
      .map((each) => `{ ${each}\n}`)
      .join('\r\n')}\n${plain}`;
    const lines = rewriters['the rewriter'](code).split('\n');
    assert.equal(lines[0], '#!/usr/bin/env node\r');
    assert.equal(lines[code.split('\n').length - 1], plain);
  });
});

import assert from 'node:assert/strict';
import { babel, rewriters, sitesOf } from '../../rewriter/test/support/rewriting.mjs';

/** The sites of these kinds, on which the plugin and the rewriter have to agree. */
function sites(code, kinds, filename) {
  const [first, second] = Object.values(rewriters).map((rewrite) => sitesOf(rewrite(code, filename)));
  assert.deepEqual(first, second);
  return first.filter(({ kind }) => kinds.test(kind));
}

function table(title, kinds, show, rows) {
  describe(title, () => {
    for (const [code, expected] of rows) {
      it(`${code.replaceAll('\n', '⏎')} → ${expected || 'none'}`, () => {
        assert.equal(sites(code, kinds).map(show).join(' '), expected);
      });
    }
  });
}

const FUNCTIONS = /function|stand-in|generator/;
const kind = (site) => site.kind;
const name = (site) => site.name;

table('stand-ins', FUNCTIONS, kind, [
  ['class T { async get(k) { return this.rows.get(k) } }', 'stand-in'],
  ['x = { async touch() {} }', 'plain-stand-in'],
  ['x = async () => { throw new Error() }', 'plain-stand-in'],
  ['x = async (id) => (id ? { ...row, id } : null)', 'plain-stand-in'],
  ['x = async () => ({ then() {} })', 'stand-in'],
  ['x = async () => Promise.resolve(1)', 'plain-stand-in'],
  ['x = () => Promise.resolve(row)', 'stand-in'],
  ['function f(k) { if (k) return Promise.resolve(1); return Promise.reject(e) }', 'plain-stand-in'],
  ['x = jest.fn(async () => 1)', 'plain-stand-in'],
  [
    'm.mockResolvedValue(row); s.rejects(e); m.mockReturnValue(Promise.resolve(1))',
    'stand-in plain-stand-in plain-stand-in',
  ],
  ['m.mockReturnValue(1); assert.rejects(p)', ''],
  ['function f(k) { if (k) return Promise.resolve(1) }', ''],
  ['function f(k) { if (k) return other(); return Promise.resolve(1) }', ''],
  ['function f(k) { if (!k) throw e; return Promise.resolve(1) }', ''],
  ['x = { get ready() { return Promise.resolve() } }', ''],
  ['const Promise = other; x = () => Promise.resolve(1)', ''],
  ['x = async () => { await null }', 'function'],
  ['x = async () => { for await (y of z); }', 'function'],
  ['x = async () => new Promise(f)', 'function'],
  ['x = async () => p.then(f)', 'function'],
  ['x = async () => Promise.all(ps)', 'function'],
  ['x = async () => { setTimeout(f, 1) }', 'function'],
  ['class W { async start() { void this.#loop() } async #loop() { await 0 } }', 'function function'],
  ['async function* g() {}', 'generator'],
  ['it.only("x", async () => {}); beforeEach(async () => {})', 'function function'],
  ['e.on("x", async () => {}); p.then(async () => 1); p.then(() => Promise.resolve(1))', 'function function'],
  ['async function onData() {} e.on("data", onData)', 'function'],
  ['class A { constructor() { e.once("x", this.seen.bind(this)) } async seen() {} }', 'function'],
  ['async function load(id) {} ids.map(load); test.mock.fn(async () => 1)', 'plain-stand-in plain-stand-in'],
  ['import { __asyncGenerator } from "tslib"; f = () => __asyncGenerator(this, arguments, function* () {})', ''],
  ['(async () => { started = true })(); xs.forEach(async (x) => seen.push(x))', 'function function'],
]);

table('timers and sleeps', /timer|sleep/, kind, [
  ['new Promise((r) => setTimeout(r, 1))', 'sleep'],
  ['new Promise((_, no) => { t = globalThis.setTimeout(() => no(e), 1) })', 'sleep'],
  ['new Promise((r) => { const done = () => r(); if (x) setTimeout(() => done(), 1) })', 'sleep'],
  ['new Promise((r) => { setTimeout(() => log(1), 1) })', 'timer'],
  ['new Promise((r) => { on(() => setTimeout(r, 1)) })', 'timer'],
  ['new Promise((r) => { setImmediate(r); setInterval(r, 1) })', 'timer timer'],
  ['AbortSignal.timeout(5)', 'timer'],
  ['import { setTimeout as nap, scheduler } from "node:timers/promises"; nap(1); scheduler.wait(1)', 'sleep sleep'],
  ['import t, * as u from "timers/promises"; t.setTimeout(1); u.setTimeout(1); u.setInterval(1)', 'sleep sleep timer'],
  ['const { promises: { setTimeout } } = require("timers"); setTimeout(1)', 'sleep'],
  ['const promises_1 = require("node:timers/promises"); (0, promises_1.setTimeout)(1)', 'sleep'],
  ['var a = b(c("node:timers/promises"), 1); (0, a.setTimeout)(1)', 'sleep'],
  ['var a; init = () => { a = require("timers/promises") }; (0, a.setTimeout)(1)', 'sleep'],
  ['const { setTimeout: nap } = await import("timers/promises"); nap(1)', 'sleep'],
  ['const nap = util.promisify(setTimeout); nap(1)', 'sleep'],
  ['function f(setTimeout) { setTimeout(g, 1) }', ''],
  ['function f() { setTimeout(g, 1); if (x) { var setTimeout } }', ''],
  ['{ let setTimeout } setTimeout(g, 1)', 'timer'],
  ['import { setTimeout } from "./clock.js"; setTimeout(1); socket.setTimeout(1)', ''],
  ['var a = b, b = a; a(1)', ''],
]);

table('joins', /join/, name, [
  [
    'Promise.all(a); Promise.race(a); Promise.any(a); Promise.allSettled(a)',
    'Promise.all Promise.race Promise.any Promise.allSettled',
  ],
  ['try {} catch (Promise) { Promise.all(a) }', ''],
]);

table('names', FUNCTIONS, name, [
  ['class T { async get() {} static async #put() {} drop = async () => {} }', 'T.get T.#put T.drop'],
  ['const db = { async get() {}, put: jest.fn(async () => {}) }', 'db.get db.put'],
  ['T.prototype.get = async function () {}; exports.put = async () => {}', 'T.get put'],
  ['db.get.mockResolvedValueOnce(1).mockResolvedValue(2); sinon.stub(db, "put").resolves()', 'db.get db.get db.put'],
  ['const db = { get: vi.fn().mockResolvedValueOnce(1).mockResolvedValue(2) }', 'db.get db.get'],
]);

table('heddle-exact', /stand-in|sleep/, name, [
  ['// heddle-exact\n\nasync function a() {}\nasync function b() {}', ''],
  ['// heddle-exact\nimport x from "x";\nasync function a() {}', ''],
  ['#!/bin/node\n"use strict";\n/* heddle-exact */\n\nasync function a() {}\nasync function b() {}', ''],
  ['// heddle-exact\nexport async function a() {}\nasync function b() {}', 'b'],
  ['async function a() {}\n/**\n * Why.\n * heddle-exact\n */\nconst b = async () => {}\nasync function c() {}', 'a c'],
  ['class T {\n async a() {}\n // heddle-exact: a lock\n async b() {}\n async c() {} }', 'T.a T.c'],
  ['x = {\n async a() {}, // heddle-exact\n async b() {} }', 'x.b'],
  ['function a() {\n // heddle-exact\n f(); return new Promise((r) => setTimeout(r, 1)) }\nasync function b() {}', 'b'],
  ['f(async function a() {}, /* heddle-exact */ async function b() {})', 'a'],
  ['// not heddle-exact\n\nasync function a() {}', 'a'],
]);

describe('heddle-ignore', () => {
  const sent = 'async function sent() { try { await 1 } catch {} }';

  it('leaves a function as it is', () => {
    const rewritten = rewriters['the rewriter'](`async function a() {}\n// heddle-ignore\n${sent}`);
    assert.ok(rewritten.includes(`\n${sent}\n`));
    assert.deepEqual(sitesOf(rewritten).map(name), ['a']);
  });

  it('leaves a file as it is', () => {
    const code = `// heddle-ignore\n\n${sent}\nasync function a() {}`;
    assert.equal(rewriters['the rewriter'](code), code);
  });
});

table('functions that are plainly sent as text', FUNCTIONS, name, [
  ['new Worker(`(${async function a() {}})()`, { eval: true }); async function b() {}', 'b'],
  ['async function a() {} run(`(${a})()`); const b = async () => {}; run(b.toString()); async function c() {}', 'c'],
  ['page.evaluate(async function a() {}); page.$eval("p", async function b() {})', ''],
]);

describe('a dependency', () => {
  it('gets hooks, but no stand-ins or sleeps', () => {
    const code = 'async function a() {} b = () => Promise.resolve(1); new Promise((r) => setTimeout(r, 1))';
    const found = sites(code, /./, '/app/node_modules/lib/index.js');
    assert.deepEqual(found.map(kind), ['function', 'timer']);
    assert.ok(found.every((site) => !site.own && site.file === 'node_modules/lib/index.js'));
  });
});

describe('an await', () => {
  it('has its place and its operand', () => {
    const [{ line, column, name }] = sites('async function f() {\n  x = await db\n    .get("k")\n}', /await/);
    assert.deepEqual([line, column, name], [2, 7, 'db.get("k")']);
  });

  it('is left in the shape by which Vitest hoists it', () => {
    const code = 'const m = await vi.hoisted(f);\nvi.mock(import("./a.js"));';
    assert.equal(babel(code), code);
  });
});

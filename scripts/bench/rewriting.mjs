// How long rewriting takes beside Babel's bare parse and print, and how that grows with the source.
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { mean, printTable, whole } from './support/measure.mjs';
import { serveTurns, takeTurns } from './support/turns.mjs';

const require = createRequire(import.meta.url);
const { transformSync } = require('@babel/core');
const { generate } = require('@babel/generator');
const { parse } = require('@babel/parser');
const plugin = require('../../packages/babel-plugin/dist/entries/babel.js');
const { rewriteJavaScript } = require('../../packages/rewriter/dist/javascript.js');

const BYTES = 5e5;
const TURNS = { warmUp: 2, rounds: 8 };
const filename = '/bench/source.js';

/** The corpus's patterns, which are async code throughout: the worst case, since nearly every line gets a hook. */
function denseSource(copies) {
  const folder = new URL('../../fixtures/corpus/patterns/', import.meta.url);
  const bodies = readdirSync(folder).map((name) => readFileSync(new URL(name, folder), 'utf8'));
  return bodies
    .map((body) => `{\n${body.replace(/^import .*|^export /gm, '')}}\n`)
    .join('')
    .repeat(copies);
}

const SOURCES = {
  'Async code': denseSource(10),
  'Async code, 10 times as much': denseSource(100),
  'A library (@babel/parser)': readFileSync(require.resolve('@babel/parser'), 'utf8'),
};

const inBabel = (plugins) => (code) =>
  transformSync(code, { filename, configFile: false, babelrc: false, sourceType: 'script', compact: false, plugins });

/** V8 joins the pieces of a string only when it is read, which is part of the work. */
const read = (text) => Buffer.byteLength(text);

const CONTENDERS = [
  (code) => read(generate(parse(code), { compact: false }, code).code),
  (code) => read(rewriteJavaScript(code, filename)),
  inBabel([]),
  inBabel([plugin]),
];

/** CPU time for one pass, with its share of garbage collection. */
function cpuMs(contender, code) {
  const passes = Math.ceil(BYTES / code.length);
  const before = process.cpuUsage();
  for (let pass = 0; pass < passes; pass++) contender(code);
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000 / passes;
}

async function report() {
  const rows = [];
  for (const [name, code] of Object.entries(SOURCES)) {
    const contenders = CONTENDERS.map((_, index) => [index, name]);
    const rounds = await takeTurns(import.meta.url, contenders, TURNS);
    // Means, since a full collection falls into only some of the turns.
    const [bare, rewriter, babel, withPlugin] = CONTENDERS.map((_, index) => mean(rounds.map((round) => round[index])));
    const ratios = [rewriter / bare, withPlugin / babel].map((ratio) => `${ratio.toFixed(2)}×`);
    rows.push([name, whole(code.length / 1024), whole(bare), whole(rewriter), ...ratios]);
  }
  const times = ['Parse and print, CPU ms', 'Rewriter, CPU ms', 'Rewriter ÷ parse and print'];
  printTable(['Source', 'KB', ...times, 'Babel with ÷ without the plugin'], rows);
}

const [contender, source] = process.argv.slice(2);
if (source === undefined) await report();
else serveTurns(() => cpuMs(CONTENDERS[contender], SOURCES[source]));

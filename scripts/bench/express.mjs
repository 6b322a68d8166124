// The Express sample in memory under Heddle, beside the same test on real sockets, and what 10,000 iterations leave behind.
import { readdirSync } from 'node:fs';
import { inFreshProcess, loadHeddle, median, printTable, whole } from './support/measure.mjs';

const SAMPLE = '../../fixtures/samples/express-accounts/test.ts';
const ROUNDS = 3;
const WARM_UP = 300;
const TIMED = 1000;
const LONG = 10_000;

/** Node 20 cannot load TypeScript, and the load hook would rewrite Express too. */
async function plainSample(pauses) {
  const { default: babel } = await import('@babel/core');
  const { fileURLToPath } = await import('node:url');
  const express = import.meta.resolve('../../fixtures/samples/node_modules/express/index.js');
  const { code } = babel.transformFileSync(fileURLToPath(new URL(SAMPLE, import.meta.url)), {
    configFile: false,
    plugins: ['@babel/plugin-transform-typescript'],
  });
  const resolved = code.replace("'express'", JSON.stringify(express));
  // The pause costs Heddle nothing, and makes up nearly all of the time here. So it is also measured without.
  const source = pauses ? resolved : resolved.replace('sleep(50).then(signUp)', 'signUp()');
  if (!pauses && source.includes('sleep('))
    throw new Error('The sample has a pause that this comparison does not know.');
  return import(`data:text/javascript,${encodeURIComponent(source)}`);
}

async function runner(where) {
  if (where !== 'heddle') {
    const { fixed } = await plainSample(where === 'paused');
    return async (iterations) => {
      for (let count = 0; count < iterations; count++) await fixed();
    };
  }
  const search = await loadHeddle();
  const { fixed } = await import(SAMPLE);
  return async (iterations) => {
    const { status, error, bugs } = await search(fixed, { iterations, seed: 1 });
    if (status !== 'passed') throw new Error((error ?? bugs[0]).message);
  };
}

async function held() {
  // Finalizers, which `fetch` uses, run in a later turn than the collection, and V8 keeps object shapes for several.
  for (let round = 0; round < 12; round++) await new Promise((resolve) => setTimeout(resolve, 50, globalThis.gc()));
  const { heapUsed, external } = process.memoryUsage();
  const descriptors = process.platform === 'win32' ? NaN : readdirSync('/dev/fd').length;
  return [descriptors, process.getActiveResourcesInfo().length, ((heapUsed + external) / 2 ** 20).toFixed(1)];
}

const [what] = process.argv.slice(2);
if (what === undefined) {
  const rounds = Array.from({ length: ROUNDS }, () =>
    ['heddle', 'paused', 'real'].map((where) => inFreshProcess(import.meta.url, [where])),
  );
  const [heddle, paused, real] = [0, 1, 2].map((index) => median(rounds.map((round) => round[index].perSecond)));
  printTable(
    ['The Express sample', 'Iterations a second', 'Heddle ÷ this'],
    [
      ['Heddle, in memory', whole(heddle), ''],
      ['Plain Node, real sockets', whole(paused), (heddle / paused).toFixed(1)],
      ['The same without its 50 ms pause', whole(real), (heddle / real).toFixed(1)],
    ],
  );
  const { before, after } = inFreshProcess(import.meta.url, ['leaks'], ['--expose-gc']);
  console.log();
  printTable(
    ['Held', 'Descriptors', 'Handles and requests', 'MB of heap and buffers'],
    [
      [`After ${whole(TIMED)} iterations`, ...before],
      [`After ${whole(LONG)} more`, ...after],
    ],
  );
} else if (what === 'leaks') {
  const run = await runner('heddle');
  await run(TIMED);
  const before = await held();
  await run(LONG);
  console.log(JSON.stringify({ before, after: await held() }));
} else {
  const run = await runner(what);
  const [warmUp, timed] = what === 'paused' ? [5, 20] : [WARM_UP, TIMED];
  await run(warmUp);
  const started = performance.now();
  await run(timed);
  const perSecond = timed / ((performance.now() - started) / 1000);
  console.log(JSON.stringify({ perSecond }));
  process.exit();
}

// The search, run inside the test process on programs that the Babel plugin has rewritten.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import babel from '@babel/core';
import * as explorer from '../../packages/explorer/dist/index.js';
import { project, root } from './project.mjs';

/** Imports a rewritten copy of a module that imports Node's own modules only. Each call gives a fresh instance. */
export function importRewritten(url, edit = (source) => source) {
  const filename = fileURLToPath(url);
  const { code } = babel.transformSync(edit(readFileSync(filename, 'utf8')), {
    filename,
    configFile: false,
    babelrc: false,
    retainLines: true,
    plugins: [join(root, 'packages/babel-plugin/dist/entries/babel.js')],
  });
  explorer.install();
  return import(pathToFileURL(join(project({ 'program.mjs': code }), 'program.mjs')));
}

export const pattern = (name, edit) =>
  importRewritten(pathToFileURL(join(root, `fixtures/corpus/patterns/${name}.mjs`)), edit);

const subjectOf = (test) => ({ test, name: test.name, file: 'program.mjs' });

export function search(test, options, subject) {
  return explorer.search({ ...subjectOf(test), ...subject }, { seed: 1, ...options });
}

export function replay(test, bug) {
  return explorer.replay(subjectOf(test), explorer.parseTrace(bug.traceText, 'the trace'));
}

/** The search must find a bug, and its trace must give the very same bug again. */
export async function findAndReplay(test, options) {
  const report = await search(test, options);
  assert.equal(report.status, 'failed', report.error?.message ?? `no bug in ${report.iterations} iterations`);
  const [bug] = report.bugs;
  const [again] = (await replay(test, bug)).bugs;
  assert.deepEqual([again?.kind, again?.message, again?.certain], [bug.kind, bug.message, bug.certain]);
  return bug;
}

/** The search must find nothing. */
export async function searchInVain(test, options) {
  const report = await search(test, options);
  assert.equal(report.status, 'passed', report.error?.message ?? report.bugs[0]?.message);
  return report;
}

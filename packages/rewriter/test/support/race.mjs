// One small race in several forms, and a way to search for it in a process of its own.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execute } from '../../../../test/support/project.mjs';

/** The stand-ins are on lines 3 and 4. */
export const TABLE = `class Table {
  rows = new Map([['n', 0]]);
  async get(key) { return this.rows.get(key); }
  async set(key, value) { this.rows.set(key, value); }
}`;

export const TYPED_TABLE = `export class Table<V> {
  private rows = new Map<string, V>([['n', 0 as V]]);
  async get(key: string): Promise<V> { return this.rows.get(key)!; }
  async set(key: string, value: V): Promise<void> { this.rows.set(key, value); }
}`;

/** It passes unless `Table` is slow. With one line before it, it throws on line 6. */
export const RACE = `async function race() {
  const db = new Table();
  const writing = db.set('n', 1);
  const seen = await db.get('n');
  if (seen !== 1) throw new Error('read before the write');
  await writing;
}`;

const script = fileURLToPath(new URL('search.cjs', import.meta.url));

/** HEDDLE_TEST_NODE names another Node to try the load hook on. */
export async function searchFiles(cwd, files, env = {}) {
  const options = { cwd, env: { HEDDLE_CACHE_DIR: join(cwd, '.cache'), ...env } };
  const result = await execute(process.env.HEDDLE_TEST_NODE ?? process.execPath, [script, ...files], options);
  assert.equal(result.code, 0, result.output);
  return result.json;
}

/** Checks that the race was found, with the stand-in in `table` and, if given, the throw at `thrownAt`. */
export function assertFound(outcome, table, thrownAt) {
  assert.equal(outcome.race?.message, 'read before the write', JSON.stringify(outcome));
  assert.deepEqual(outcome.race.slow, [`${table}:4`]);
  if (thrownAt) assert.equal(`${outcome.race.place.file}:${outcome.race.place.line}`, thrownAt);
}

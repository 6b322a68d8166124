import assert from 'node:assert/strict';

/** `buggy` loses an update only if a stand-in is slow; `fixed` passes, with many schedules. */
export const COUNTER = `import assert from 'node:assert/strict';
function counter() {
  let value = 0;
  const db = { async get() { return value; }, async set(next) { value = next; } };
  return { add: async () => db.set((await db.get()) + 1), db };
}
const later = () => new Promise((resolve) => setTimeout(resolve, 10));
export async function buggy() {
  const { add, db } = counter();
  await Promise.all([add(), later().then(add)]);
  assert.equal(await db.get(), 2, 'an update was lost');
}
export async function fixed() {
  const { add, db } = counter();
  await Promise.all([add().then(add), db.get(), later()]);
  assert.equal(await db.get(), 2);
}
`;

export const SUITE = `import { scenario } from 'heddle';
export const charges = scenario({ description: 'Charges once', tags: ['money', 'fast'], iterations: 3 }, () => {});
export const refunds = scenario({ tags: ['money'], args: { limit: '1' } }, ({ args }) => {
  if (args.limit !== '1') throw new Error('limit is ' + args.limit);
});
export const ships = scenario({ tags: ['fast'] }, ({ args }) => {
  if (args.limit) throw new Error('limit is ' + args.limit);
});
export const soaks = scenario({ manual: true }, () => {});
export class Helper {}
`;

/** Each test's status, by name. */
export const statuses = ({ tests }) => Object.fromEntries(tests.map(({ name, status }) => [name, status]));

export function assertRefused({ code, stderr }, message) {
  assert.match(stderr, message);
  assert.doesNotMatch(stderr, /^\s+at .*:\d+:\d+/m, 'no raw stack');
  assert.equal(code, 2);
}

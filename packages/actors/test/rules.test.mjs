import assert from 'node:assert/strict';
import { withActors } from '../dist/index.js';
import { findAndReplay, searchInVain } from '../../../test/support/search.mjs';
import { rewritten } from './load.mjs';
import * as actors from './programs/actor-rules.mjs';
import * as machines from './programs/machine-rules.mjs';

for (const [title, file, plain] of [
  ['actors', 'actor-rules.mjs', actors],
  ['state machines', 'machine-rules.mjs', machines],
]) {
  describe(`${title} in production`, () => {
    for (const [name, rule] of Object.entries(plain.rules)) it(name, withActors(rule));
    for (const [name, [program, message]] of Object.entries(plain.failures)) {
      it(`fails on ${name}`, () => assert.rejects(withActors(program)(), { message }));
    }
  });

  describe(`${title} under test`, () => {
    let explored;
    before(async () => (explored = await rewritten(file)));

    for (const name of Object.keys(plain.rules)) {
      it(name, () => searchInVain(withActors(explored.rules[name]), { iterations: 100 }));
    }
    for (const [name, [, message]] of Object.entries(plain.failures)) {
      it(`fails on ${name}`, async () => {
        const bug = await findAndReplay(withActors(explored.failures[name][0]), { iterations: 1 });
        assert.match(bug.message, message);
      });
    }
  });
}

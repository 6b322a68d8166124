import assert from 'node:assert/strict';
import { install, search } from '../../explorer/dist/index.js';
import { mainOf, rewriters } from './support/rewriting.mjs';

const SET_UP = `const jest = require('jest-mock'), vi = require('@vitest/spy'), sinon = require('sinon');
  const { mock } = require('node:test'), error = new Error('down');`;

const MOCKS = [
  'jest.fn().mockResolvedValue(1)',
  'jest.fn().mockResolvedValueOnce(1).mockRejectedValueOnce(error)',
  'jest.fn().mockRejectedValue(error)',
  'jest.fn().mockReturnValue(Promise.resolve(1))',
  'vi.fn().mockResolvedValue(1)',
  'vi.fn().mockRejectedValueOnce(error).mockResolvedValueOnce(2)',
  'sinon.stub().resolves(1)',
  'sinon.stub().rejects("TypeError", "wrong")',
  'sinon.stub().returns(Promise.resolve(1))',
  'sinon.stub().onFirstCall().resolves(1).onSecondCall().rejects(error)',
  '((stub) => (stub.withArgs("key").resolves(1), stub))(sinon.stub())',
  'sinon.fake.resolves(1)',
  'sinon.createSandbox().fake.rejects("down")',
  'mock.fn(async () => 1)',
  'mock.fn(() => Promise.resolve(1))',
];

/** Calls a mock twice, and tells what it answered and after how many ticks. */
const probe = (mock) => `${SET_UP}
  async function main() {
    const call = ${mock}, seen = [];
    for (const answer of [call('key'), call('key')]) Promise.resolve(answer).then((x) => seen.push(x), (e) => seen.push(String(e)));
    for (let tick = 0; tick < 3; tick++) seen.push(await 'tick');
    return seen;
  }`;

const searchFor = (test, options) =>
  search({ test, name: 'test', file: 'a.js' }, { iterations: 30, seed: 1, ...options });

describe('a mock', () => {
  before(install);

  for (const mock of MOCKS) {
    it(`${mock} is a stand-in in a test, and as it was outside one`, async () => {
      const expected = await mainOf(probe(mock))();
      for (const rewrite of Object.values(rewriters)) {
        const main = mainOf(rewrite(probe(mock)));
        assert.deepEqual(await main(), expected);
        const test = async () => assert.deepEqual(await main(), expected);
        const [bug] = (await searchFor(test)).bugs;
        assert.deepEqual([bug?.kind, bug?.certain], ['assertion', false]);
        assert.equal((await searchFor(test, { exact: true })).status, 'passed');
      }
    });
  }

  for (const [what, mock] of Object.entries({
    'that passes on a promise': 'jest.fn().mockResolvedValue(Promise.resolve(1))',
    'that is set up again': 'sinon.stub().resolves(1).returns(2)',
  })) {
    it(`${what} is never delayed`, async () => {
      const expected = await mainOf(probe(mock))();
      const main = mainOf(rewriters['the rewriter'](probe(mock)));
      assert.equal((await searchFor(async () => assert.deepEqual(await main(), expected))).status, 'passed');
    });
  }
});

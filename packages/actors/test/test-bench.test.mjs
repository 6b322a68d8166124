import assert from 'node:assert/strict';
import { searchInVain } from '../../../test/support/search.mjs';
import { Actor, StateMachine, TestBench } from '../dist/index.js';

class Courier extends Actor {
  onStart() {
    assert.fail('A child must not run');
  }
}

class Shop extends StateMachine {
  constructor(customer) {
    super();
    this.customer = customer;
  }

  states = {
    open: { start: true, on: { order: { goto: 'shipping' } } },
    shipping: {
      entry: ({ item }) => {
        this.send(this.create(Courier, { van: 1 }), { type: 'carry', item });
        this.startTimer(86_400_000, { type: 'overdue' });
      },
      on: { overdue: () => (this.send(this.customer, { type: 'sorry' }), this.halt()) },
    },
  };
}

async function shipsLate() {
  const bench = new TestBench();
  const customer = bench.probe('customer');
  const shop = await bench.start(Shop, customer);
  assert.equal(shop.actor.state, 'open');
  await shop.send({ type: 'order', item: 'lamp' });
  const [courier] = bench.children;
  assert.deepEqual(
    [courier.type, courier.initial, courier.events],
    [Courier, { van: 1 }, [{ type: 'carry', item: 'lamp' }]],
  );
  assert.deepEqual([shop.actor.state, shop.halted, customer.events], ['shipping', false, []]);
  await shop.fire('overdue');
  assert.deepEqual([shop.halted, customer.events], [true, [{ type: 'sorry' }]]);
}

describe('a test bench', () => {
  it('runs one actor, with probes for its children and timers that fire when told to', shipsLate);

  it('does the same inside an explored test', () => searchInVain(shipsLate, { iterations: 5 }));

  it('rejects when the actor fails, or has no such timer', async () => {
    const shop = await new TestBench().start(Shop);
    await assert.rejects(shop.fire('overdue'), /Shop\(1\) in state 'open' has no timer running for 'overdue'/);
    await assert.rejects(shop.send({ type: 'refund' }), /Shop\(1\) cannot handle 'refund' in state 'open'/);
  });
});

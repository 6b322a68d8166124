// Random async programs whose effects come in an order that Node guarantees.
import fc from 'fast-check';

const id = fc.integer({ min: 0, max: 99 });

/** The statements of an async function. `#` becomes a number that no other effect has. */
const { block } = fc.letrec((tie) => {
  const nested = (...choices) => fc.oneof({ maxDepth: 3, depthIdentifier: 'program', depthSize: 'small' }, ...choices);
  const from = (build, ...parts) => fc.tuple(...parts).map((values) => build(...values));
  const [value, block] = [tie('value'), tie('block')];
  return {
    value: nested(
      fc.constantFrom(
        ...['null', 'log(#)', 'db.get(#)', 'db.ready(#)', 'db.passOn(#)', 'db.fail(#)', 'Promise.resolve(log(#))'],
        ...['later(#)', 'later(#)', 'tick(#)', '{ then(resolve) { resolve(log(#)) } }', '(log(#), later(#))'],
      ),
      from((body) => `(async () => { ${body} })()`, block),
      from((result) => `(async (x = log(#)) => (${result}))()`, value),
      from((result) => `Promise.resolve(${result}).then((x) => log(#, x), () => log(#)).finally(() => log(#))`, value),
      from(
        (result, next) => `Promise.resolve(${result}).catch(() => log(#)).then(async () => (${next}))`,
        value,
        value,
      ),
      from(
        (join, values) => `Promise.${join}([${values.map((each) => `track(${each})`)}])`,
        fc.constantFrom('all', 'race', 'any', 'allSettled'),
        fc.array(value, { minLength: 1, maxLength: 3 }),
      ),
    ),
    source: fc.oneof(
      from((a, b) => `[${a}, ${b}]`, id, fc.constant('later(#)')),
      from(
        (first, body, end) =>
          `(async function* () { try { yield ${first}; yield; { ${body} } yield* ${end} } finally { log(#) } })()`,
        value,
        nested(fc.constant(''), block),
        fc.constantFrom('[later(#), 2]', 'count(#)'),
      ),
    ),
    statement: nested(
      fc.constantFrom('log(#);', 'await null;', 'await later(#);', 'defer(() => log(#));', 'total += await db.get(#);'),
      from((result) => `log(#, await ${result});`, value),
      from((result) => `track(${result});`, value),
      from((result) => `if (total++ % 2) return track(${result});`, value),
      from((body, rescue) => `try { ${body} } catch (e) { log(#, e.name); ${rescue} }`, block, block),
      from((body, last) => `try { ${body} } finally { ${last} }`, block, block),
      from((body) => `for (let i = 0; i < 2; i++) { ${body} }`, block),
      from(
        (source, body, jump) => `{ @: for await (const x of ${source}) { log(#, x); ${body} ${jump} } }`,
        tie('source'),
        block,
        fc.constantFrom('', 'break;', 'continue @;', 'throw new Error();'),
      ).map((text) => text.replaceAll('@', `loop${text.length}`)),
    ),
    block: fc.array(tie('statement'), { minLength: 1, maxLength: 3 }).map((statements) => statements.join('\n')),
  };
});

/** A program defers in one way only, since Node does not say whether a timer or an immediate comes first. */
const deferral = fc.constantFrom('setImmediate(callback)', 'setTimeout(callback, 1)');

/** A script whose `main()` gives the list of its effects. */
export const programs = fc.tuple(deferral, fc.array(block, { minLength: 2, maxLength: 3 })).map(([deferral, tasks]) => {
  let effects = 0;
  return `async function main() {
    const effects = [], pending = [];
    let total = 0;
    const log = (n, value) => (effects.push(JSON.stringify([n, total, value])), n);
    const track = (work) => (pending.push(Promise.resolve(work).catch(() => {})), work);
    const defer = (effect) => track(new Promise((resolve) => { const callback = () => resolve(effect()); ${deferral} }));
    const later = (n) => defer(() => log(n));
    const tick = (n) => track(new Promise((resolve) => process.nextTick(() => resolve(log(n)))));
    const db = {
      async get(n) { return log(n) },
      ready: (n) => Promise.resolve(log(n)),
      async passOn(n) { return later(n) },
      async fail(n) { throw new RangeError(log(n)) },
    };
    async function* count(n) { yield log(n); await later(n); return db.get(n) }
    await defer(() => { ${tasks.map((task) => `track((async () => { ${task} })());`).join('\n')} });
    while (pending.length > 0) await pending.shift();
    return effects;
  }`.replaceAll('#', () => effects++);
});

// node observe.mjs FILE [ITERATIONS]: prints what each program in FILE returns, on plain Node or in each iteration of a search.
import { pathToFileURL } from 'node:url';

const [file, iterations] = process.argv.slice(2);
const heddle = iterations && (await import('../../../explorer/dist/index.js'));
heddle?.install();

setTimeout(() => process.exit(1), 150_000).unref();

const seen = {};
for (const [name, program] of Object.entries(await import(pathToFileURL(file)))) {
  const results = new Set();
  const test = async () => void results.add(JSON.stringify(await program()));
  if (!heddle) await test();
  else {
    const options = { iterations: Number(iterations), seed: 1, shrink: false };
    const { bugs, error } = await heddle.search({ test, name, file }, options);
    for (const { message } of [...bugs, ...(error ? [error] : [])]) results.add(JSON.stringify({ reported: message }));
  }
  seen[name] = [...results].map((text) => JSON.parse(text));
}
console.log(JSON.stringify(seen));

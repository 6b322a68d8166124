// node search.cjs FILE: loads a file through the load hook, searches each of its exports, and prints the outcomes.
const { resolve } = require('node:path');
const { pathToFileURL } = require('node:url');
const { install, search } = require('../../../explorer/dist/index.js');
const { installLoadHook, loadWarnings, RewriteError } = require('../../dist/index.js');

async function main(files) {
  install();
  installLoadHook({ resolveHeddle: true });
  const outcomes = {};
  for (const file of files) {
    try {
      const loaded = await import(pathToFileURL(resolve(file)).href);
      outcomes[file] = {};
      for (const [name, test] of Object.entries({ ...loaded.default, ...loaded })) {
        if (typeof test !== 'function') continue;
        const { bugs } = await search({ test, name, file }, { iterations: 150, seed: 1 });
        outcomes[file][name] = bugs[0] ?? null;
      }
    } catch (error) {
      outcomes[file] = { refused: error instanceof RewriteError ? error.message : error.stack };
    }
  }
  const compilers = Object.keys(require.cache).filter((path) => path.includes('@babel'));
  console.log(JSON.stringify({ outcomes, warnings: loadWarnings(), compilers }));
}

main(process.argv.slice(2));

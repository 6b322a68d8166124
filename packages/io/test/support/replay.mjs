// node replay.mjs FILE TRACE...: prints the messages of ten replays of each trace, by the test's name.
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { install, parseTrace, replay } from '../../../explorer/dist/index.js';
import { installLoadHook } from '../../../rewriter/dist/index.js';

const [file, ...paths] = process.argv.slice(2);
install();
installLoadHook({});
const tests = await import(pathToFileURL(file));
const messages = {};
for (const path of paths) {
  const trace = parseTrace(readFileSync(path, 'utf8'), path);
  for (let count = 0; count < 10; count++) {
    const { bugs, error } = await replay({ test: tests[trace.test], name: trace.test, file }, trace);
    (messages[trace.test] ??= []).push((error ?? bugs[0])?.message);
  }
}
console.log(JSON.stringify(messages));

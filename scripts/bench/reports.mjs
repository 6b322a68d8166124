// The time to make a bug's files, and to move one step in its page, as the story grows.
import { bugFiles } from '../../packages/report/dist/index.js';
import { longBug, testOf } from '../../packages/report/test/support/reports.mjs';
import { install, root } from '../setup.mjs';

const MOVES = 100;

install(`${root}fixtures/browser`);
const { launch } = await import('../../fixtures/browser/launch.mjs');
const browser = await launch();
const filesOf = (bug) => bugFiles(testOf({ bugs: [bug] }), bug, { traceAnalysis: true, actorGraph: false });
filesOf(longBug({ tasks: 8, steps: 1000 }));

console.log('| Steps | Making the files (ms) | Page (kB) | Opening it (ms) | One move, with layout (ms) |');
console.log('| ---: | ---: | ---: | ---: | ---: |');
for (const steps of [100, 1000, 10_000]) {
  const bug = longBug({ tasks: 8, steps });
  const start = performance.now();
  const { content } = filesOf(bug).find(({ suffix }) => suffix === '.html');
  const making = performance.now() - start;
  const page = await browser.newPage();
  const opened = performance.now();
  await page.setContent(content);
  const opening = performance.now() - opened;
  const moving = await page.locator('#slider').evaluate((slider, moves) => {
    const start = performance.now();
    for (let move = 0; move < moves; move++) {
      slider.value = Math.floor((move * slider.max) / moves);
      slider.dispatchEvent(new Event('input'));
      slider.getBoundingClientRect();
    }
    return (performance.now() - start) / moves;
  }, MOVES);
  const cells = [steps, making, content.length / 1000, opening].map((value) => Math.round(value).toLocaleString('en'));
  console.log(`| ${cells.join(' | ')} | ${moving.toFixed(1)} |`);
  await page.close();
}
await browser.close();

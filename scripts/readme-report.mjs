// node scripts/readme-report.mjs [FILE]: finds the bug in FILE's `buggy`, puts the terminal report between the
// README's report markers, and takes a picture of the bug's page for docs/report.png.
import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { install, installAndBuild, root } from './setup.mjs';

const MARKED = /(<!-- report -->)[^]*?(<!-- \/report -->)/;
const sample = process.argv[2] ?? join(root, 'fixtures/corpus/patterns/cache-aside.mjs');
const readme = join(root, 'README.md');

function findBug(folder) {
  copyFileSync(sample, join(folder, basename(sample)));
  const args = [join(root, 'packages/runner/dist/bin.js'), 'test', basename(sample), '-m', 'buggy', '--seed', '1'];
  const env = { ...process.env, NO_COLOR: '1', COLUMNS: '80', GITHUB_ACTIONS: undefined };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, env, encoding: 'utf8' });
  const [report, page] = /^✗[^]*?^ {2}Report +(.*)$/m.exec(stdout) ?? [];
  if (status !== 1 || page === undefined) throw new Error(`No bug was reported in ${sample}:\n${stdout}${stderr}`);
  return { report, page: join(folder, page) };
}

async function photograph(file, path) {
  const { launch } = await import('../fixtures/browser/launch.mjs');
  const browser = await launch();
  try {
    const page = await browser.newPage({ viewport: { width: 1200, height: 600 }, deviceScaleFactor: 1.5 });
    await page.goto(pathToFileURL(file).href);
    await page.screenshot({ path, fullPage: true });
  } finally {
    await browser.close();
  }
}

installAndBuild();
install(join(root, 'fixtures/browser'));
const folder = mkdtempSync(join(tmpdir(), 'heddle-readme-'));
try {
  const text = readFileSync(readme, 'utf8');
  if (!MARKED.test(text)) throw new Error('README.md needs the lines <!-- report --> and <!-- /report -->.');
  const { report, page } = findBug(folder);
  await photograph(page, join(root, 'docs/report.png'));
  const fenced = (_, open, close) => [open, '', '```text', report, '```', '', close].join('\n');
  writeFileSync(readme, text.replace(MARKED, fenced));
  console.log('Wrote README.md and docs/report.png.');
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}

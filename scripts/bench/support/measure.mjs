import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

export const whole = (value) => Math.round(value).toLocaleString('en-US');

export function printTable(header, rows) {
  const lines = [header, header.map((_, column) => (column === 0 ? '---' : '---:')), ...rows];
  console.log(lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n'));
}

/** Runs a script in a fresh process, so that no contender sees another's patches, and returns the JSON that it prints. */
export function inFreshProcess(url, args, nodeFlags = []) {
  return JSON.parse(execFileSync(process.execPath, [...nodeFlags, fileURLToPath(url), ...args.map(String)]));
}

/** Heddle's search, with the load hook on, so that what is imported next is rewritten. */
export async function loadHeddle() {
  const { install, search } = await import('../../../packages/explorer/dist/index.js');
  const { installLoadHook } = await import('../../../packages/rewriter/dist/index.js');
  install();
  installLoadHook({ resolveHeddle: true });
  return (test, options) => search({ test, name: 'bench', file: 'bench' }, options);
}

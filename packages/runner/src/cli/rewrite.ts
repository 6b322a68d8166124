import { resolve } from 'node:path';
import { UsageError } from '../../../explorer/dist/index.js';
import { printable } from '../../../report/dist/index.js';
import { rewritePaths } from '../../../rewriter/dist/index.js';
import { type Config, CONFIG_NAME, findConfig, readConfig } from '../config.js';
import { shownPath } from '../paths.js';
import type { FlagsOf } from './commands.js';
import type { Terminal } from './terminal.js';

const isConfig = (operand: string): boolean => /^[^*]*\.jsonc?$/i.test(operand);

function configsOf(operands: string[]): Config[] {
  const configs = operands.length > 0 ? operands.filter(isConfig).map(readConfig) : [findConfig()];
  return configs.map((config) => {
    if (config?.rewrite.include?.length) return config;
    throw new UsageError(
      config === undefined
        ? `Give the files, folders or globs to rewrite, or list them as "include" in ${CONFIG_NAME}.`
        : `${config.file} has no "include": list there the files, folders or globs to rewrite.`,
    );
  });
}

export function run(operands: string[], { outDir, inPlace }: FlagsOf<'rewrite'>, terminal: Terminal): number {
  if (outDir !== undefined && inPlace) throw new UsageError('Give either --out-dir or --in-place, not both.');
  const paths = operands.filter((operand) => !isConfig(operand));
  const requests = configsOf(operands).map(({ folder, rewrite }): Parameters<typeof rewritePaths> => {
    const target = inPlace ? undefined : outDir === undefined ? rewrite.outDir : resolve(outDir);
    return [[], { ...rewrite, cwd: folder, outDir: target, inPlace }];
  });
  if (paths.length > 0) requests.push([paths, { outDir, inPlace }]);

  for (const request of requests) {
    const { outputs, warnings, ...counts } = rewritePaths(...request);
    for (const warning of warnings) terminal.note(warning);
    const figures = Object.entries(counts).flatMap(([what, count]) =>
      count > 0 || what === 'rewritten' ? `${count.toLocaleString('en-US')} ${what}` : [],
    );
    const where = outputs.length > 3 ? `${outputs.length} places` : outputs.map((path) => shownPath(path)).join(', ');
    terminal.say(`Wrote ${printable(where) || 'nothing'}: ${figures.join(', ')}.`);
  }
  return 0;
}

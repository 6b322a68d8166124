import { isAbsolute, relative, resolve } from 'node:path';
import type { BabelFile, PluginObj } from '@babel/core';
import { planHooks } from './planner.js';
import { editTree } from './tree-edits.js';

export interface PluginOptions {
  /** Name sources by absolute paths, for code that is run and not stored. By default they are relative to the root. */
  absolutePaths?: boolean;
}

/** Takes everything from the Babel that calls it, and so runs on both Babel 7 and Babel 8. */
export function heddlePlugin(api: typeof import('@babel/core'), { absolutePaths }: PluginOptions = {}): PluginObj {
  return {
    name: 'heddle',
    // `pre` runs before any plugin's visitor, so it sees `async` and imports as written, whatever the plugins' order.
    pre(file: BabelFile): void {
      const root = file.opts.root ?? process.cwd();
      const filename = resolve(root, file.opts.filename ?? 'unknown.js');
      const fromRoot = relative(root, filename);
      const base = absolutePaths || fromRoot.startsWith('..') || isAbsolute(fromRoot) ? undefined : root;
      const sourceMap = (file.inputMap as { toObject(): object } | null)?.toObject();
      const plan = planHooks(file.ast, { filename, code: file.code ?? '', sourceMap, base });
      if (!plan) return;
      editTree(file.ast.program, plan, api.types);
      const [header] = file.path.pushContainer('body', api.template.statement.ast(plan.header));
      // On one line, so that the header does not bury the user's code in the output.
      Object.assign(header.node, { _compact: true });
      // Other plugins rely on Babel's index of names, which costs as much to rebuild as parsing does.
      if (file.opts.plugins?.length !== 1 || file.opts.presets?.length) file.scope.crawl();
    },
    visitor: {},
  };
}

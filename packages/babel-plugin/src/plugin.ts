import { isAbsolute, relative, resolve } from 'node:path';
import type { BabelFile, PluginObj } from '@babel/core';
import { planHooks } from './planner.js';
import { editTree } from './tree-edits.js';

export interface PluginOptions {
  /** Name sources by absolute paths, for code that is run and not stored. By default they are relative to the root. */
  absolutePaths?: boolean;
}

const isOnlyPlugin = ({ opts }: BabelFile): boolean => opts.plugins?.length === 1 && !opts.presets?.length;

/** Takes everything from the Babel that calls it, and so runs on both Babel 7 and Babel 8. */
export function heddlePlugin(api: typeof import('@babel/core'), { absolutePaths }: PluginOptions = {}): PluginObj {
  /** Tells whether the file needed any. */
  function addHooks(file: BabelFile): boolean {
    const root = file.opts.root ?? process.cwd();
    const filename = resolve(root, file.opts.filename ?? 'unknown.js');
    const fromRoot = relative(root, filename);
    const base = absolutePaths || fromRoot.startsWith('..') || isAbsolute(fromRoot) ? undefined : root;
    const sourceMap = (file.inputMap as { toObject(): object } | null)?.toObject();
    const plan = planHooks(file.ast, { filename, code: file.code ?? '', sourceMap, base });
    if (!plan) return false;
    editTree(file.ast.program, plan, api.types);
    // On one line, so that the header does not bury the user's code in the output.
    file.ast.program.body.push(Object.assign(api.template.statement.ast(plan.header), { _compact: true }));
    return true;
  }

  return {
    name: 'heddle',
    // `pre` runs before any plugin's visitor, so it sees `async` and imports as written, whatever the plugins' order.
    // The others rely on Babel's index of names, so that has to be built again.
    pre(file: BabelFile): void {
      if (!isOnlyPlugin(file) && addHooks(file)) file.scope.crawl();
    },
    visitor: {},
    // With no other plugin, it saves time to let Babel walk the tree before the hooks are in it.
    post(file: BabelFile): void {
      if (isOnlyPlugin(file)) addHooks(file);
    },
  };
}

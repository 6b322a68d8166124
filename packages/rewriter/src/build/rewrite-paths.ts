import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { RewriteError, shown } from '../rewrite-error.js';
import { matcher, readInput, type Input } from './inputs.js';
import { Layout, type Entry } from './layout.js';
import type { RewriteOptions, RewriteSummary } from './options.js';
import { OutputFolder, writeFile, type Finished } from './output.js';
import { commonFolder, isFolder, realPath, withSlashes } from './paths.js';
import { rewriteFile } from './rewrite-file.js';
import { readText } from '../source-text.js';

const FILE_PROBLEMS: Record<string, string | undefined> = {
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  ENOTDIR: 'a part of the path is not a folder',
  EEXIST: 'a part of the path is not a folder',
  ENOENT: 'it does not exist, and cannot be made',
  EISDIR: 'it is a folder',
};

/** The post-build step. Everything is read, rewritten and checked before the first file is written. */
export function rewritePaths(names: readonly string[], options: RewriteOptions): RewriteSummary {
  try {
    return rewriteAll(names, options);
  } catch (error) {
    const { syscall, code = '', path, dest, message } = error as NodeJS.ErrnoException & { dest?: string };
    if (syscall === undefined) throw error;
    const place = (dest ?? path)?.replace(/\.[\d-]+\.tmp$/, '');
    throw new RewriteError(`${place ? shown(place) : 'The output'}: ${FILE_PROBLEMS[code] ?? message}.`);
  }
}

function rewriteAll(names: readonly string[], options: RewriteOptions): RewriteSummary {
  const { include = [], exclude = [], dependencies = [], inPlace } = options;
  if (inPlace && options.outDir !== undefined) throw new RewriteError('Pass --out-dir or --in-place, not both.');
  if (names.length + include.length === 0) throw new RewriteError('Name a file, folder or glob to rewrite.');
  const cwd = realPath(resolve(options.cwd ?? '.'));
  const inputs = (names.length > 0 ? names : include).map((name) => readInput(name, cwd));
  const isIncluded = names.length > 0 && include.length > 0 ? matcher(include, cwd) : () => true;
  const isExcluded = matcher(exclude, cwd);
  const isSelected = (path: string): boolean => isIncluded(path) && !isExcluded(path);

  const { layouts, singles } = layOut(inputs, options, cwd, isSelected);
  const entries = [...layouts.flatMap((layout) => [...layout.entries]), ...singles];
  if (!entries.some(([, entry]) => entry.kind === 'rewrite')) {
    const left = exclude.length + include.length > 0 ? ' that include and exclude leave' : '';
    throw new RewriteError(
      `There is no JavaScript file${left} in ${inputs.map(({ root }) => shown(root)).join(', ')}.`,
    );
  }
  if (dependencies.length > 0 && layouts.length === 0) {
    throw new RewriteError('Rewritten dependencies need a folder to go to. Rewrite a folder, or pass --out-dir.');
  }
  for (const layout of layouts) layout.addSurroundings(dependencies);

  const outputs = [...layouts.map(({ out }) => out), ...singles.keys()];
  const warnings = layouts.flatMap((layout) => layout.warnings);
  const summary: RewriteSummary = { outputs, rewritten: 0, unchanged: 0, copied: 0, removed: 0, warnings };
  const finish = (files: Map<string, Entry>): Map<string, Finished> =>
    new Map([...files].map(([to, entry]) => [to, finishEntry(to, entry, summary)]));

  if (inPlace) {
    const files = finish(new Map(layouts.flatMap((layout) => [...layout.entries])));
    for (const [path, file] of files) if (file.kind === 'text') writeFile(path, file);
    return summary;
  }
  const sources = new Set(layouts.flatMap((layout) => [...layout.entries.values()].map((e) => 'from' in e && e.from)));
  const overwritten = entries.find(([to]) => sources.has(to));
  if (overwritten) {
    throw new RewriteError(
      `The output would replace the input ${shown(overwritten[0])}. Choose another --out-dir, or pass --in-place.`,
    );
  }
  const folders = layouts.map((layout) => new OutputFolder(layout.out, finish(layout.entries)));
  const files = finish(singles);
  for (const path of files.keys()) checkReplaceable(path);
  for (const folder of folders) summary.removed += folder.write();
  for (const [path, file] of files) writeFile(path, file);
  return summary;
}

function layOut(
  inputs: Input[],
  { outDir, inPlace }: RewriteOptions,
  cwd: string,
  isSelected: (path: string) => boolean,
): { layouts: Layout[]; singles: Map<string, Entry> } {
  const layouts = new Map<string, Layout>();
  const singles = new Map<string, Entry>();
  const common = commonFolder(inputs.map(({ root }) => root));
  const chosen = outDir === undefined ? undefined : realPath(resolve(cwd, withSlashes(outDir)));
  if (chosen === common)
    throw new RewriteError(
      `--out-dir ${shown(chosen)} is the input's own folder. Pass --in-place to change the input.`,
    );

  for (const input of inputs) {
    if (!chosen && !inPlace && !input.whole) {
      for (const from of [...input.files!].filter(isSelected)) {
        singles.set(from.replace(/\.[cm]?js$/, '.heddle$&'), { kind: 'rewrite', from, isDependency: false });
      }
      continue;
    }
    const root = chosen ? common : input.root;
    const out = chosen ?? (inPlace ? root : realPath(`${root}.heddle`));
    if (existsSync(out) && !isFolder(out))
      throw new RewriteError(`${shown(out)} is a file, so it cannot hold the output.`);
    if (!inPlace && out === root) throw new RewriteError(`${shown(root)}.heddle is a link to the input. Remove it.`);
    if (!layouts.has(out)) layouts.set(out, new Layout(root, out, isSelected));
    layouts.get(out)!.addInput(input);
  }
  return { layouts: [...layouts.values()], singles };
}

function finishEntry(to: string, entry: Entry, summary: RewriteSummary): Finished {
  if (entry.kind === 'copy' && entry.from !== to) summary.copied++;
  if (entry.kind !== 'rewrite') return entry;
  const { from, isDependency } = entry;
  try {
    const { text, hooked } = rewriteFile(from, to, isDependency);
    summary[hooked ? 'rewritten' : 'unchanged']++;
    return text === undefined ? { kind: 'copy', from } : { kind: 'text', text, from };
  } catch (error) {
    // Packages ship files that are never loaded, such as templates and browser code.
    if (!isDependency || !(error instanceof RewriteError)) throw error;
    summary.warnings.push(`A dependency's file was left without hooks. ${error.message}`);
    return { kind: 'copy', from };
  }
}

/** A single file has no manifest. What Heddle writes for one always ends in a source map. */
function checkReplaceable(path: string): void {
  if (!existsSync(path) || (!isFolder(path) && readText(path).includes('sourceMappingURL=data:'))) return;
  throw new RewriteError(`${shown(path)} is in the way, and Heddle did not write it. Move it, or pass --out-dir.`);
}

import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { dependencyOf } from '../load/tooling.js';
import { RewriteError, shown } from '../rewrite-error.js';
import { readText } from '../source-text.js';
import type { Input } from './inputs.js';
import { MANIFEST } from './manifest.js';
import { findUp, isFolder, isJavaScript, isWithin, packagesIn } from './paths.js';

/** One file of the output. */
export type Entry =
  | { kind: 'rewrite'; from: string; isDependency: boolean }
  | { kind: 'copy'; from: string }
  | { kind: 'link'; target: string }
  | { kind: 'text'; text: string };

const RELATIVE_IMPORT = /\b(?:from|import|require)\s*\(?\s*["'](\.\.?\/[^"'\n]*)["']/g;

/** The files that a file names by relative paths. Reading the text is enough: a file too many does no harm. */
function importsOf(file: string): string[] {
  return [...readText(file).matchAll(RELATIVE_IMPORT)].flatMap(([, specifier]) => {
    const path = resolve(dirname(file), specifier);
    const candidates = [path, `${path}.js`, `${path}.json`, join(path, 'index.js')];
    return candidates.find((candidate) => existsSync(candidate) && !isFolder(candidate)) ?? [];
  });
}

function readPackage(path: string | undefined): { type?: string; dependencies?: object; peerDependencies?: object } {
  try {
    return path === undefined ? {} : JSON.parse(readText(path));
  } catch (error) {
    throw new RewriteError(`${shown(path!)} cannot be read: ${(error as Error).message}`);
  }
}

/** Lays out one output folder as a copy of `root` that runs where it is. In place, `out` is `root`. */
export class Layout {
  /** By the path that each is written to. */
  readonly entries = new Map<string, Entry>();
  readonly warnings: string[] = [];

  constructor(
    readonly root: string,
    readonly out: string,
    private readonly isSelected: (path: string) => boolean,
  ) {}

  addInput({ root, whole, files }: Input): void {
    const add = (from: string, named: boolean): void => {
      const to = this.#outputOf(from);
      if (named && isJavaScript(from) && this.isSelected(from)) {
        this.entries.set(to, { kind: 'rewrite', from, isDependency: false });
      } else if (!this.entries.has(to)) {
        this.entries.set(to, { kind: 'copy', from });
      }
    };
    if (whole) return this.#walk(root, this.#outputOf(root), (from) => add(from, files?.has(from) ?? true));
    const needed = new Set(files);
    for (const file of needed) {
      add(file, true);
      if (this.out === this.root || !isJavaScript(file)) continue;
      for (const imported of importsOf(file)) if (isWithin(this.root, imported)) needed.add(imported);
    }
  }

  /** Adds what the output needs to be read as the input is: the same module type, and the same packages. */
  addSurroundings(dependencies: readonly string[]): void {
    const inPlace = this.out === this.root;
    const homes = new Map(dependencies.map((name) => [name, this.#homeOf(name)]));
    for (const [name, home] of homes)
      this.#addDependency(home, inPlace ? home : this.#packageIn(this.out, name), homes);
    if (inPlace) return;

    const { type } = readPackage(findUp(this.root, 'package.json'));
    const manifest = join(this.out, 'package.json');
    if (!this.entries.has(manifest) && type !== readPackage(findUp(dirname(this.out), 'package.json')).type) {
      this.entries.set(manifest, { kind: 'text', text: `${JSON.stringify({ type })}\n` });
    }
    const installed = findUp(this.root, 'node_modules');
    if (installed && !isWithin(dirname(installed), this.out)) this.#linkPackages(installed, this.out, homes);
    this.#warnOfBrokenImports();
  }

  #outputOf(path: string): string {
    return join(this.out, relative(this.root, path));
  }

  #packageIn(folder: string, name: string): string {
    return join(folder, 'node_modules', name);
  }

  #walk(folder: string, out: string, visit: (from: string, to: string) => void): void {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      const [from, to] = [join(folder, entry.name), join(out, entry.name)];
      const isOutput = from === this.out || /\.heddle(\.[cm]?js)?$/.test(entry.name) || entry.name === MANIFEST;
      if (isOutput || entry.name === '.git' || !existsSync(from)) continue;
      if (entry.name === 'node_modules') {
        // That of the root gets its links once the rewritten dependencies are known.
        if (folder !== this.root && folder !== out) this.#linkPackages(from, out);
      } else if (entry.isDirectory()) {
        if (!existsSync(join(from, MANIFEST))) this.#walk(from, to, visit);
      } else if (entry.isFile()) {
        visit(from, to);
      } else if (entry.isSymbolicLink() && folder !== out) {
        const target = realpathSync(from);
        const isLaidOut = isWithin(this.root, target) && dependencyOf(relative(this.root, target)) === undefined;
        if (statSync(from).isFile() && !isLaidOut) visit(from, to);
        else this.entries.set(to, { kind: 'link', target: isLaidOut ? this.#outputOf(target) : target });
      }
    }
  }

  #linkPackages(installed: string, out: string, except?: Map<string, string>): void {
    for (const name of packagesIn(installed)) {
      if (except?.has(name) || !isFolder(join(installed, name))) continue;
      this.entries.set(this.#packageIn(out, name), { kind: 'link', target: realpathSync(join(installed, name)) });
    }
  }

  #homeOf(name: string): string {
    const isName = /^(@[\w.~-]+\/)?\w[\w.~-]*$/.test(name);
    const manifest = isName ? findUp(this.root, join('node_modules', name, 'package.json')) : undefined;
    if (manifest) return realpathSync(dirname(manifest));
    throw new RewriteError(`The dependency "${name}" is not installed where ${shown(this.root)} can import it.`);
  }

  #addDependency(home: string, out: string, homes: Map<string, string>): void {
    this.#walk(home, out, (from, to) => {
      this.entries.set(to, isJavaScript(from) ? { kind: 'rewrite', from, isDependency: true } : { kind: 'copy', from });
    });
    if (out === home) return;
    // Under pnpm, or with two versions installed, a package's own dependencies are found only from where it is.
    const { dependencies, peerDependencies } = readPackage(join(home, 'package.json'));
    for (const name of Object.keys({ ...dependencies, ...peerDependencies })) {
      const found = findUp(home, join('node_modules', name));
      const target = found && realpathSync(found);
      if (target && homes.get(name) === target) this.entries.delete(this.#packageIn(out, name));
      else if (target) this.entries.set(this.#packageIn(out, name), { kind: 'link', target });
    }
  }

  /** `../config.js` still works from a folder next to the input, but not from one elsewhere. */
  #warnOfBrokenImports(): void {
    if (dirname(this.out) === dirname(this.root)) return;
    for (const entry of this.entries.values()) {
      if (entry.kind !== 'rewrite' || entry.isDependency) continue;
      const outside = importsOf(entry.from).find((path) => !isWithin(this.root, path));
      if (outside === undefined || existsSync(this.#outputOf(outside))) continue;
      this.warnings.push(
        `${shown(entry.from)} imports ${shown(outside)}, which is not in the output. Add it as an input.`,
      );
    }
  }
}

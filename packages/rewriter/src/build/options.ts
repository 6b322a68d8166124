export interface RewriteOptions {
  /** By default a folder `dist` goes to `dist.heddle`, and a file `a.js` to `a.heddle.js`. */
  outDir?: string;
  inPlace?: boolean;
  /** Files, folders or globs. They are the inputs if there are no others; else only they are rewritten. */
  include?: readonly string[];
  /** Files, folders or globs that are copied as they are. */
  exclude?: readonly string[];
  /** Names of installed packages to rewrite too, into the output's own node_modules. */
  dependencies?: readonly string[];
  /** What all paths are relative to. */
  cwd?: string;
}

export interface RewriteSummary {
  /** The folders and single files that hold the result, as absolute paths. */
  outputs: string[];
  /** JavaScript files that got hooks. */
  rewritten: number;
  /** JavaScript files that need none, or have them already. */
  unchanged: number;
  /** Other files that were copied along. */
  copied: number;
  /** Files from an earlier run whose input is gone. */
  removed: number;
  warnings: string[];
}

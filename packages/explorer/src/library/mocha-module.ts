import Module from 'node:module';

const MAIN_FILE = /[\\/]lib[\\/]mocha\.c?js$/;

/** The copy of mocha that this process has loaded, if any. Heddle itself does not depend on mocha. */
export function loadedMocha(): NodeJS.Module | undefined {
  const loaded = (Module as { _cache?: NodeJS.Dict<NodeJS.Module> })._cache ?? {};
  const path = Object.keys(loaded).find((each) => MAIN_FILE.test(each) && loaded[each]!.exports?.Runner);
  return path === undefined ? undefined : loaded[path];
}

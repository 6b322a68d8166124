// The two ways in which code gets its hooks, and ways to run and read the result.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { transformSync } from '@babel/core';
import { root } from '../../../../test/support/project.mjs';
import plugin from '../../../babel-plugin/dist/entries/babel.js';
import { rewriteJavaScript } from '../../dist/javascript.js';

export { plugin };

/** Loads the compilers, bundlers and packages in fixtures/builds. */
export const requireTool = createRequire(join(root, 'fixtures/builds/package.json'));

export function babel(code, options = {}) {
  const defaults = { filename: '/app/a.js', cwd: '/app', configFile: false, babelrc: false, sourceType: 'unambiguous' };
  return transformSync(code, { ...defaults, plugins: [plugin], ...options }).code;
}

export const rewriters = {
  'the rewriter': (code, filename = '/app/a.js') => rewriteJavaScript(code, filename, { base: '/app' }) ?? code,
  'the plugin': (code, filename = '/app/a.js') => babel(code, { filename }),
};

/** Runs a script, and returns its `main`. */
export const mainOf = (code) => new Function('require', 'exports', `${code}\n;return main`)(requireTool, {});

/** The sites in the headers of rewritten code. */
export function sitesOf(code) {
  const tables = code.matchAll(/sources:\s*(\[.*?\]),\s*sites:\s*\w+\.(JSON.*?\)),\s*table:/gs);
  return [...tables].flatMap(([, sources, sites]) => {
    const files = new Function(`return ${sources}`)();
    return new Function(`return ${sites}`)().map(([kind, source, line, column, name]) => {
      return { kind, file: files[source][0], own: files[source][1] === 1, line, column, name };
    });
  });
}

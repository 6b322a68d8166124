import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** In the order of the cascade. */
const SHEETS = ['base', 'summary', 'source', 'rows', 'timeline', 'comparison', 'stage', 'media'];

/** The compiled modules of src/browser as one script, with just enough of CommonJS to link them. */
export function pageScript(): string {
  const folder = join(__dirname, '../browser');
  const modules = readdirSync(folder)
    .filter((name) => name.endsWith('.js'))
    .map((name) => `'./${name}'(exports, require) {\n${readFileSync(join(folder, name), 'utf8')}}`);
  const script = `{
const modules = {${modules.join(',\n')}};
const loaded = {};
const require = (name) => loaded[name] ?? (modules[name]((loaded[name] = {}), require), loaded[name]);
require('./main.js');
}`;
  // A browser reads CRLF as LF before it checks the script's hash.
  return script.replaceAll('\r\n', '\n');
}

/** The compiler copies no CSS, so the package ships these files where they are written. */
export function pageStyle(): string {
  return SHEETS.map((name) => readFileSync(join(__dirname, `../../src/browser/style/${name}.css`), 'utf8')).join('');
}

import { printable } from '../../../report/dist/index.js';
import { findConfig, readConfig } from '../config.js';
import { exitProcess, guardedHost } from '../guard.js';
import { type ListedTest, type Listing, listTests } from '../listing.js';
import { pickOptions, SELECTION_OPTIONS } from '../options.js';
import { planOf } from '../plan.js';
import { muteStreams } from '../streams.js';
import type { FlagsOf } from './commands.js';
import type { Terminal } from './terminal.js';

function columns(rows: [string, string][], indent = ''): string {
  const shown = rows.map((row) => row.map(printable));
  const width = Math.max(...shown.map(([left]) => left.length));
  return shown.map(([left, right]) => `${indent}${left.padEnd(width)}  ${right}`.trimEnd()).join('\n');
}

function row({ name, description, tags, manual }: ListedTest): [string, string] {
  return [
    name,
    [description, tags.length > 0 && `[${tags.join(', ')}]`, manual && '(manual)'].filter(Boolean).join(' '),
  ];
}

function byFile({ tests }: Listing): string[] {
  return [...new Set(tests.map(({ file }) => file))].map(
    (file) => `${printable(file)}\n${columns(tests.filter((test) => test.file === file).map(row), '  ')}`,
  );
}

function byTag({ tests, tags }: Listing): string[] {
  const untagged = tests.filter((test) => test.tags.length === 0).length;
  const counts = [...Object.entries(tags), ...(untagged > 0 ? [['(no tag)', untagged] as const] : [])];
  return [columns(counts.map(([tag, count]) => [tag, String(count)]))];
}

export async function run(operands: string[], flags: FlagsOf<'list'>, terminal: Terminal): Promise<number> {
  const config = flags.config === undefined ? findConfig() : readConfig(flags.config);
  const plan = planOf(operands, pickOptions(flags, SELECTION_OPTIONS), config);
  const host = guardedHost(({ message }) => exitProcess(terminal.refuse(message!)), plan.defaults.watchdog);
  muteStreams();
  const listing = await listTests(host, plan, (note) => terminal.note(note));
  for (const paragraph of flags.byTag ? byTag(listing) : byFile(listing)) terminal.say(paragraph);
  terminal.say(`${listing.tests.length} test${listing.tests.length === 1 ? '' : 's'}`);
  terminal.document(listing);
  return 0;
}

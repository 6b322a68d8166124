import {
  didYouMean,
  type Option,
  type OptionTable,
  UsageError,
  validateOptions,
} from '../../../explorer/dist/index.js';
import { statOf } from '../paths.js';
import { type CommandName, COMMANDS, flagOf, tableOf } from './commands.js';

export interface CommandLine {
  operands: string[];
  flags: Record<string, unknown>;
}

/** The parser takes any flag, and any value for a switch. Here they are still as the user typed them. */
function checkSpelling(words: string[], command: CommandName, table: OptionTable): void {
  const find = (flag: string, among: OptionTable): Option | undefined => {
    if (!flag.startsWith('--')) return Object.values(among).find(({ alias }) => alias === flag[1]);
    const name = flag.replace(/^--(no-)?/, '').replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
    const option = Object.hasOwn(among, name) ? among[name] : undefined;
    return flag.startsWith('--no-') && option?.type !== 'boolean' ? undefined : option;
  };
  for (const word of words.slice(0, words.includes('--') ? words.indexOf('--') : undefined)) {
    const [, flag, value] = /^(--?[^\d.=][^=]*)(?:=(.*))?$/s.exec(word) ?? [];
    if (flag === undefined) continue;
    const option = /^-[^-]\D/.test(flag) ? undefined : find(flag, table);
    if (option === undefined) {
      const other = (Object.keys(COMMANDS) as CommandName[]).find(
        (name) => name !== command && flag.startsWith('--') && find(flag, tableOf(name)),
      );
      const flags = Object.keys(table).map((name) => flagOf(name, table));
      const hint = other ? ` It belongs to heddle ${other}.` : didYouMean(flag, [...flags, '--help']);
      throw new UsageError(`Unknown option ${flag} for heddle ${command}.${hint}`);
    }
    if (
      option.type === 'boolean' &&
      value !== undefined &&
      (flag.startsWith('--no-') || !/^(true|false)$/.test(value))
    ) {
      throw new UsageError(`${flag} takes no value, but was given '${value}'.`);
    }
  }
}

function valueOf(parsed: unknown, option: Option, flag: string): unknown {
  const values = [parsed].flat();
  // The last of a repeated flag wins, so that `npm test -- --seed 1` can override a script.
  const value = values.at(-1);
  if (value === undefined || value === '') throw new UsageError(`${flag} needs a value: ${flag} ${option.value}`);
  if (option.type === 'array') return values;
  const isNumeric = option.type === 'integer' || option.type === 'number';
  return isNumeric && /^[-+]?(\d[\d_]*\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(value as string)
    ? Number((value as string).replaceAll('_', ''))
    : value;
}

/** A list takes all the words after it, so `-m buggy a.test.js` has to give its file back. */
function reclaimFiles(lists: string[][]): string[] {
  const isFile = (word: string): boolean =>
    !word.includes('=') && (/\.[cm]?[jt]sx?$/.test(word) || (word.includes('/') && statOf(word) !== undefined));
  return lists.flatMap((list) => {
    const first = list.findIndex((word, index) => index > 0 && isFile(word));
    return first === -1 ? [] : list.splice(first);
  });
}

/** Reads the words after the command's name. It loads only the parser of yargs: the rest takes longer than a small search. */
export function parseFlags(command: CommandName, words: string[]): CommandLine {
  if (!words.some((word) => word.startsWith('-'))) return { operands: words, flags: {} };
  const table = tableOf(command);
  checkSpelling(words, command, table);
  const entries = Object.entries(table);
  const names = (holds: (option: Option) => boolean): string[] =>
    entries.flatMap(([name, option]) => (holds(option) ? name : []));
  const parser = require('yargs-parser') as typeof import('yargs-parser');
  const parsed = parser(words, {
    alias: Object.fromEntries(entries.flatMap(([name, { alias }]) => (alias ? [[name, alias]] : []))),
    boolean: names(({ type }) => type === 'boolean'),
    string: names(({ type }) => type !== 'boolean'),
    array: names(({ type }) => type === 'array'),
    configuration: { 'dot-notation': false, 'parse-numbers': false, 'parse-positional-numbers': false },
  });

  // Without tags of its own, --all-tags changes the meaning of --tag.
  if (parsed.allTags?.length === 0 && parsed.tag !== undefined) [parsed.allTags, parsed.tag] = [parsed.tag, undefined];
  const lists = names(({ type }) => type === 'array').map((name) => parsed[name] ?? []);
  const operands = [...parsed._.map(String), ...reclaimFiles(lists)];
  const spell = (name: string): string => flagOf(name, table);
  const given = entries.flatMap(([name, option]) =>
    parsed[name] === undefined ? [] : [[name, valueOf(parsed[name], option, spell(name))]],
  );
  return { operands, flags: validateOptions(Object.fromEntries(given), table, { spell }) };
}

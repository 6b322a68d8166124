import { inspect } from 'node:util';

/** Heddle was asked for something that it cannot do. The message is ready to print. */
export class UsageError extends Error {
  override name = 'UsageError';
}

interface ValueTypes {
  boolean: boolean;
  integer: number;
  number: number;
  string: string;
  /** Of strings. One string stands for a list of one. */
  array: string[];
  /** With strings as its values. */
  object: Record<string, string>;
  function: () => unknown;
}

/** One option, in JSON Schema's words where it has them. Flags, help, validation and schema.json all come from this. */
export interface Option {
  type: keyof ValueTypes;
  description: string;
  enum?: readonly string[];
  minimum?: number;
  exclusiveMinimum?: number;
  maximum?: number;
  default?: string | number | boolean;
  /** For an option that is on by default: the description of its `--no-` flag. */
  whenOff?: string;
  /** The one-letter flag. */
  alias?: string;
  /** What help calls the value. */
  value?: string;
}

export type OptionTable = Record<string, Option>;

export type OptionsOf<Table extends OptionTable> = {
  -readonly [Name in keyof Table]?: Table[Name] extends { enum: readonly (infer Choice)[] }
    ? Choice
    : ValueTypes[Table[Name]['type']];
};

/** A sentence that offers the valid name nearest to `name`, with a space before it. Empty if there are none. */
export function didYouMean(name: string, valid: readonly string[]): string {
  if (valid.length === 0) return '';
  const { distance } = require('fastest-levenshtein') as typeof import('fastest-levenshtein');
  const plain = (text: string): string => text.toLowerCase().replace(/[-_]/g, '');
  const wanted = plain(name);
  // An abbreviation is nearer to its word than its many missing letters suggest.
  const cost = (other: string): number =>
    distance(wanted, other) / (wanted.length > 2 && (other.startsWith(wanted) || wanted.startsWith(other)) ? 4 : 1);
  return ` Did you mean ${valid.reduce((best, next) => (cost(plain(next)) < cost(plain(best)) ? next : best))}?`;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';

function accepts(option: Option, value: unknown): boolean {
  const { type, minimum = -Infinity, exclusiveMinimum = -Infinity, maximum = Infinity } = option;
  if (option.enum !== undefined) return option.enum.includes(value as string);
  if (type === 'string') return isText(value);
  if (type === 'array') return [value].flat().every(isText);
  if (type === 'object') return isRecord(value) && Object.values(value).every((each) => typeof each === 'string');
  if (type === 'boolean' || type === 'function') return typeof value === type;
  if (!(type === 'integer' ? Number.isSafeInteger(value) : Number.isFinite(value))) return false;
  return (value as number) >= minimum && (value as number) > exclusiveMinimum && (value as number) <= maximum;
}

const TYPE_PHRASES: Record<Option['type'], string> = {
  boolean: 'true or false',
  integer: 'a whole number',
  number: 'a number',
  string: 'a string that is not empty',
  array: 'a list of strings that are not empty',
  object: 'an object whose values are strings',
  function: 'a function',
};

function expectation({ type, enum: choices, minimum, exclusiveMinimum, maximum }: Option): string {
  if (choices !== undefined) return choices.length === 1 ? choices[0] : `one of ${choices.join(', ')}`;
  if (exclusiveMinimum !== undefined) return `${TYPE_PHRASES[type]} above ${exclusiveMinimum}`;
  if (minimum === undefined) return TYPE_PHRASES[type];
  return `${TYPE_PHRASES[type]} from ${minimum} ${maximum === undefined ? 'up' : `to ${maximum}`}`;
}

export interface Wording {
  /** Where the options were given, such as `check()`; or where one of them was. It starts each message. */
  origin?: string | ((name: string) => string);
  /** How the user writes an option's name. */
  spell?: (name: string) => string;
  /** Further valid names, whose values the caller checks. They are passed through. */
  others?: readonly string[];
}

/** Returns a copy of `given` without its undefined values, or throws a UsageError about the first that is wrong. */
export function validateOptions<Table extends OptionTable>(
  given: unknown,
  table: Table,
  { origin, spell = (name) => `"${name}"`, others = [] }: Wording = {},
): OptionsOf<Table> {
  const refuse = (name: string, message: string): never => {
    const where = typeof origin === 'function' ? origin(name) : origin;
    throw new UsageError(where === undefined ? message : `${where}: ${message}`);
  };
  const show = (value: unknown): string => inspect(value, { depth: 1, breakLength: Infinity, maxStringLength: 80 });
  if (!isRecord(given)) return refuse('', `The options must be an object, not ${show(given)}.`);

  const valid: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(given)) {
    const option = Object.hasOwn(table, name) ? table[name] : undefined;
    if (option === undefined && !others.includes(name)) {
      const known = [...Object.keys(table), ...others].map(spell);
      refuse(name, `Unknown option ${spell(name)}.${didYouMean(spell(name), known)}`);
    }
    if (value === undefined) continue;
    if (option !== undefined && !accepts(option, value)) {
      const hint = isText(value) && (option.enum?.length ?? 0) > 1 ? didYouMean(value as string, option.enum!) : '';
      refuse(name, `${spell(name)} must be ${expectation(option)}, not ${show(value)}.${hint}`);
    }
    valid[name] = option?.type === 'array' ? [value].flat() : value;
  }
  return valid as OptionsOf<Table>;
}

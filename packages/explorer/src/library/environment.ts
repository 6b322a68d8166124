import { FILE_OPTIONS, type FileOptions, SEARCH_OPTIONS, type SearchOptions } from '../options.js';
import { type Option, validateOptions } from '../validation.js';

const TABLE = { ...SEARCH_OPTIONS, ...FILE_OPTIONS };
const BOOLEANS: Record<string, boolean | undefined> = { true: true, false: false, 1: true, 0: false };

const variableOf = (option: string): string => `HEDDLE_${option.replace(/[A-Z]/g, '_$&').toUpperCase()}`;

/** Text that does not fit the type stays text, for the error to show. */
function parse(text: string, { type }: Option): unknown {
  if (type === 'boolean') return BOOLEANS[text] ?? text;
  return (type === 'integer' || type === 'number') && !Number.isNaN(Number(text)) ? Number(text) : text;
}

/** The options that variables such as HEDDLE_ITERATIONS give, for runs that have no command line of Heddle's. */
export function environmentOptions(): SearchOptions & FileOptions {
  const given = Object.entries(TABLE).flatMap(([name, option]) => {
    const text = process.env[variableOf(name)]?.trim();
    return text ? [[name, parse(text, option)]] : [];
  });
  return validateOptions(Object.fromEntries(given), TABLE, { spell: variableOf });
}

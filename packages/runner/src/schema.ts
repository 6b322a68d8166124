import type { Option, OptionTable } from '../../explorer/dist/index.js';
import { CONFIG_NAME, REWRITE_KEYS, TEST_KEYS } from './config.js';

function schemaOf({ alias, value, whenOff, type, ...keywords }: Option): object {
  const text = { type: 'string', minLength: 1 };
  if (type === 'array') return { ...keywords, anyOf: [{ type, items: text }, text] };
  return { ...keywords, ...(type === 'string' ? text : { type }) };
}

function objectOf(table: OptionTable, more: object = {}): object {
  const properties = Object.fromEntries(Object.entries(table).map(([key, option]) => [key, schemaOf(option)]));
  return { type: 'object', additionalProperties: false, properties: { ...properties, ...more } };
}

/** The content of schema.json. */
export function configSchema(): object {
  const test = { description: 'Defaults for heddle test', ...objectOf(TEST_KEYS) };
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: CONFIG_NAME,
    allowTrailingCommas: true,
    ...objectOf(REWRITE_KEYS, { test, $schema: { type: 'string' } }),
  };
}

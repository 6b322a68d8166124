import { inspect, types } from 'node:util';

const LONGEST = 60;

/** A value as one short line of a report. */
export function show(value: unknown, longest = LONGEST): string {
  const isError = types.isNativeError(value);
  const options = { depth: 2, breakLength: Infinity, compact: true, maxArrayLength: 8 };
  const text = (isError ? `${value.name}: ${value.message}` : inspect(value, options)).replace(/\n\s*/g, ' ');
  return text.length > longest ? `${text.slice(0, longest - 1)}…` : text;
}

/** A call as it would read in the source. */
export function showCall(name: string, args: readonly unknown[]): string {
  return `${name}(${args.map((arg) => show(arg)).join(', ')})`;
}

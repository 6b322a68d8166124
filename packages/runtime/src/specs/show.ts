const LONGEST = 60;

/** Looked up on use, so that production code can be bundled for any target. */
export function nodeUtil(): typeof import('node:util') {
  return process.getBuiltinModule('node:util');
}

/** A value as one short line of a report. */
export function show(value: unknown, longest = LONGEST): string {
  const isError = nodeUtil().types.isNativeError(value);
  const options = { depth: 2, breakLength: Infinity, compact: true, maxArrayLength: 8 };
  const text = (isError ? `${value.name}: ${value.message}` : nodeUtil().inspect(value, options)).replace(
    /\n\s*/g,
    ' ',
  );
  return text.length > longest ? `${text.slice(0, longest - 1)}…` : text;
}

/** A call as it would read in the source. */
export function showCall(name: string, args: readonly unknown[]): string {
  return `${name}(${args.map((arg) => show(arg)).join(', ')})`;
}

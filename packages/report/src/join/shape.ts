/** Checks of parsed JSON. Each returns what is wrong, as a path and a complaint, or undefined. */
export type Shape = (value: unknown) => string | undefined;

function simple(what: string, holds: (value: unknown) => boolean): Shape {
  return (value) => (holds(value) ? undefined : value === undefined ? ' is missing' : ` should be ${what}`);
}

export const text = simple('a string', (value) => typeof value === 'string');
export const flag = simple('true or false', (value) => typeof value === 'boolean');
export const real = simple('a number', Number.isFinite);
export const amount = simple('a number from 0 up', (value) => Number.isFinite(value) && (value as number) >= 0);
export const whole = simple('a whole number', (value) => Number.isSafeInteger(value) && (value as number) >= 0);
const anArray = simple('an array', Array.isArray);
const anObject = simple('an object', (value) => typeof value === 'object' && value !== null && !Array.isArray(value));

export function oneOf(...choices: string[]): Shape {
  return simple(`one of ${choices.join(', ')}`, (value) => choices.includes(value as string));
}

export function optional(shape: Shape): Shape {
  return (value) => (value === undefined ? undefined : shape(value));
}

function firstFault(
  value: unknown,
  keys: Iterable<string | number>,
  shapeOf: (key: string) => Shape,
): string | undefined {
  for (const key of keys) {
    const fault = shapeOf(key as string)((value as Record<string, unknown>)[key]);
    if (fault !== undefined) return (typeof key === 'number' ? `[${key}]` : `.${key}`) + fault;
  }
  return undefined;
}

export function arrayOf(item: Shape): Shape {
  return (value) => anArray(value) ?? firstFault(value, (value as unknown[]).keys(), () => item);
}

export function recordOf(item: Shape): Shape {
  return (value) => anObject(value) ?? firstFault(value, Object.keys(value as object), () => item);
}

/** Every field of `T` must be given a shape. Fields that it does not know pass: a version may gain some. */
export function object<T>(fields: Record<keyof T, Shape>, rule?: (value: T) => string | undefined): Shape {
  return (value) =>
    anObject(value) ?? firstFault(value, Object.keys(fields), (key) => fields[key as keyof T]) ?? rule?.(value as T);
}

import { current } from '../current.js';

/** Puts a message into the report at the present step, formatted as by `console.log`. In production it does nothing. */
export function log(...values: unknown[]): void {
  const { iteration } = current;
  iteration?.specs.log(iteration, log, values);
}

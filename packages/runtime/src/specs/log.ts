import { current } from '../current.js';
import { nodeUtil } from './show.js';

/** Puts a message into the report at the present step, formatted as by `console.log`. In production it does nothing. */
export function log(...values: unknown[]): void {
  const { iteration } = current;
  if (iteration === null || iteration.session.output === 'drop') return;
  if (iteration.recorder !== null) iteration.recorder.log(nodeUtil().format(...values));
  else if (iteration.session.output === 'show') console.log(...values);
}

import type { Scheduler } from '../../../runtime/dist/index.js';

/** The order that an idle Node would take. */
export const NATURAL: Scheduler = {
  pick: ({ natural }) => natural,
  choose: () => 0,
};

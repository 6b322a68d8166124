import type { Story } from '../../../runtime/dist/index.js';

/** What the page's script is given. All text in it is printable, and is only ever set as text. */
export interface PageData {
  tasks: PageTask[];
  rows: PageRow[];
  /** The natural order. Its rows name tasks of `tasks` too. */
  natural: PageRow[];
  /** The lines of the comparison. The numbers are indexes into `rows` and `natural`, or -1 for none. */
  pairs: [failing: number, natural: number, same: boolean][];
  /** The same thing at different places in the two orders: its lines in `pairs`, failing first. */
  moves: [number, number][];
}

export interface PageTask {
  name: string;
  type?: string;
}

export interface PageRow extends Omit<Story['entries'][number], 'kind' | 'place'> {
  kind: string;
  /** The index of its place's template in the page. */
  source?: number;
}

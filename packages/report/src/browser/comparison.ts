import type { Cursor } from './cursor.js';
import { byId, html, svg } from './dom.js';
import type { PageData, PageRow } from './page-data.js';
import { isDeparture, rowClass, rowLabel, stepNumber, taskName } from './row-label.js';
import { RowWindow, rowY } from './row-window.js';

/** Half the gap between the two sides, as comparison.css has it. */
const HALF_GAP = 28;
/** In rows. A curve whose ends are never in sight together is only a streak. */
const LONGEST_CURVE = 16;

/** The failing order beside the natural one. A curve joins the two places of whatever moved. */
export function showComparison(data: PageData, cursor: Cursor): void {
  const { pairs, moves } = data;
  const frame = byId('comparison');
  const [movedLeft, movedRight] = [0, 1].map((end) => new Set(moves.map((ends) => ends[end])));
  const side = (rows: PageRow[], index: number, line: number, moved: Set<number>): HTMLElement => {
    if (index < 0) return html('div', 'side');
    const row = rows[index];
    const look = moved.has(line) ? 'moved' : pairs[line][2] ? 'same' : 'only';
    return html(
      'div',
      `side ${look} ${rowClass(row)}`,
      stepNumber(rows, index),
      rowLabel(row, taskName(data, row.task)),
    );
  };
  const list = new RowWindow(frame, pairs.length, {
    row(line) {
      const [failing, natural] = pairs[line];
      const left = side(data.rows, failing, line, movedLeft);
      if (failing >= 0) left.dataset.row = String(failing);
      left.classList.toggle('current', failing === cursor.index);
      return html('div', 'sides', left, html('span', ''), side(data.natural, natural, line, movedRight));
    },
    lines(first, last) {
      const middle = frame.clientWidth / 2;
      const inSight = moves.filter(
        ([a, b]) => Math.abs(a - b) <= LONGEST_CURVE && Math.max(a, b) >= first && Math.min(a, b) <= last,
      );
      return inSight.map((ends) => {
        const [y1, y2] = ends.map((line) => rowY(line, first));
        const d = `M${middle - HALF_GAP} ${y1}C${middle} ${y1} ${middle} ${y2} ${middle + HALF_GAP} ${y2}`;
        return svg('path', { class: 'move', d });
      });
    },
  });
  // It opens where the orders part, and from then on follows the cursor.
  let line = pairs.findIndex(([failing, , same]) => !same || isDeparture(data.rows[failing]));
  list.show(line);
  addEventListener('resize', () => list.show(line));
  cursor.onMove(() => list.show((line = pairs.findIndex(([failing]) => failing === cursor.index))));
}

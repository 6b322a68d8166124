import type { Cursor } from './cursor.js';
import { byId, html } from './dom.js';
import type { PageData } from './page-data.js';
import { rowClass, rowLabel, taskName } from './row-label.js';

/** The present row in full, with its source lines. */
export function showDetail(data: PageData, cursor: Cursor): void {
  const sources = byId<HTMLTemplateElement>('sources').content.children;
  cursor.onMove(() => {
    const row = data.rows[cursor.index];
    const when = html('span', 'dim', ` step ${row.step}, at ${Number(row.time.toFixed(1))} ms`);
    byId('detail').replaceChildren(
      html('p', '', taskName(data, row.task), when),
      html('p', rowClass(row), rowLabel(row)),
      row.source === undefined ? html('p', 'dim', 'No source line.') : sources[row.source].cloneNode(true),
    );
  });
}

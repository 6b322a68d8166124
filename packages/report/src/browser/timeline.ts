import type { Cursor } from './cursor.js';
import { byId, html, hue, svg } from './dom.js';
import { type Lanes, lanesOf } from './lanes.js';
import type { PageData } from './page-data.js';
import { rowClass, rowLabel, stepNumber, taskName } from './row-label.js';
import { type Painter, RowWindow, rowY } from './row-window.js';
import { type Arrow, arrowsOf, type Stretch, stretchesOf } from './threads.js';

/** More lines than this through one screen are a smear, and slow. */
const MOST_LINES = 300;

/** A lane for each task, with arrows for what starts, wakes and sends to another. */
export class Timeline implements Painter {
  private readonly frame = byId('timeline');
  private readonly arrows: Arrow[];
  private readonly stretches: Stretch[];
  private lanes!: Lanes;

  constructor(
    private readonly data: PageData,
    private readonly cursor: Cursor,
  ) {
    this.arrows = arrowsOf(data.rows);
    this.stretches = stretchesOf(data.rows);
    const rows = new RowWindow(this.frame, data.rows.length, this);
    this.layOut();
    addEventListener('resize', () => {
      this.layOut();
      rows.show(cursor.index);
    });
    cursor.onMove(() => {
      rows.show(cursor.index);
      this.frame.setAttribute('aria-activedescendant', `row-${cursor.index}`);
    });
  }

  row(index: number): HTMLElement {
    const { data, lanes } = this;
    const row = data.rows[index];
    const label = rowLabel(row, lanes.wide ? undefined : taskName(data, row.task));
    const dot = html('i', `dot ${hue(row.task)}`);
    label.style.left = `${lanes.textX(row.task)}px`;
    dot.style.left = `${lanes.x(row.task)}px`;
    const begins = index > 0 && row.step !== data.rows[index - 1].step ? ' begins' : '';
    const element = html('div', `row ${rowClass(row)}${begins}`, stepNumber(data.rows, index), dot, label);
    Object.assign(element, { id: `row-${index}`, role: 'option', ariaSelected: String(index === this.cursor.index) });
    element.dataset.row = String(index);
    return element;
  }

  lines(first: number, last: number): SVGElement[] {
    const { lanes } = this;
    const inSight = <T extends Arrow | Stretch>(all: T[]): T[] =>
      all.filter(({ start, end }) => start <= last && end >= first).slice(0, MOST_LINES);
    const upright = (task: number, look: string, start: number, end: number): SVGElement => {
      const [top, bottom] = [Math.max(start, first - 1), Math.min(end, last + 1)].map((row) => rowY(row, first));
      return svg('path', { class: `${look} ${hue(task)}`, d: `M${lanes.x(task)} ${top}V${bottom}` });
    };
    return [
      ...lanes.named.map((task) => upright(task, 'guide', -1, Infinity)),
      ...inSight(this.stretches).map(({ kind, task, start, end }) => upright(task, kind, start, end)),
      ...inSight(this.arrows).map((arrow) => this.arrow(arrow, first)),
    ];
  }

  private arrow({ kind, task, start, end }: Arrow, first: number): SVGElement {
    const [x1, x2] = [task, this.data.rows[end].task].map(this.lanes.x);
    const [y1, y2] = [rowY(start, first), rowY(end, first)];
    // It leaves its lane sideways and arrives from above, since text may stand on either row.
    const side = Math.sign(x2 - x1);
    const course =
      side === 0
        ? `M${x1} ${y1}C${x1 - 14} ${y1} ${x1 - 14} ${y2} ${x1 - 6} ${y2}`
        : start === end && side < 0 && this.lanes.wide
          ? `M${x1} ${y1 - 14}H${x2 + 7}q-7 0 -7 8`
          : `M${x1} ${y1}L${x2 - side * 7} ${y2}`;
    const lit = start === this.cursor.index || end === this.cursor.index ? ' lit' : '';
    const head = svg('path', { d: 'M0 0L8 4L0 8z' });
    const id = `head-${start}-${end}`;
    const size = { markerUnits: 'userSpaceOnUse', markerWidth: 7, markerHeight: 7 };
    const marker = svg('marker', { id, viewBox: '0 0 8 8', refX: 7, refY: 4, orient: 'auto', ...size }, head);
    return svg(
      'g',
      { class: `arrow ${kind} ${hue(task)}${lit}` },
      marker,
      svg('path', { d: course, 'marker-end': `url(#${id})` }),
    );
  }

  private layOut(): void {
    const lanes = (this.lanes = lanesOf(this.data, this.frame.clientWidth));
    const names = lanes.named.map((task, index) => {
      const name = taskName(this.data, task);
      name.title = name.textContent!;
      name.style.left = `${lanes.x(task)}px`;
      const next = lanes.named.at(index + 1);
      if (lanes.wide && next !== undefined) name.style.maxWidth = `${lanes.x(next) - lanes.x(task) - 6}px`;
      return name;
    });
    const heading = byId('lane-names');
    heading.className = lanes.wide || names.length === 0 ? '' : 'slanted';
    heading.replaceChildren(html('span', 'step', 'step'), ...names);
  }
}

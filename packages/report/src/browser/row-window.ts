import { html, svg } from './dom.js';

export const ROW_HEIGHT = 28;
const SPARE_ROWS = 10;

export interface Painter {
  row(index: number): HTMLElement;
  /** The lines that cross these rows. Their y counts from the top of `first`. */
  lines(first: number, last: number): SVGElement[];
}

/** A scrolling list that holds only the rows in sight, so that its cost does not grow with the story. */
export class RowWindow {
  private readonly sheet = html('div', 'sheet');
  private first = -1;

  constructor(
    private readonly frame: HTMLElement,
    private readonly count: number,
    private readonly painter: Painter,
  ) {
    const full = html('div', '', this.sheet);
    full.style.height = `${count * ROW_HEIGHT}px`;
    frame.append(full);
    frame.addEventListener('scroll', () => this.firstInSight() !== this.first && this.paint());
  }

  /** Scrolls the row into sight, with some of its neighbours, and paints. */
  show(index: number): void {
    const { frame } = this;
    const [top, margin] = [index * ROW_HEIGHT, Math.min(3 * ROW_HEIGHT, frame.clientHeight / 3)];
    const nearest = Math.min(top - margin, Math.max(frame.scrollTop, top + ROW_HEIGHT + margin - frame.clientHeight));
    frame.scrollTop = Math.abs(nearest - frame.scrollTop) > 2 * ROW_HEIGHT ? top - frame.clientHeight / 2 : nearest;
    this.paint();
  }

  private paint(): void {
    const first = (this.first = this.firstInSight());
    const length = Math.min(this.count - first, Math.ceil(this.frame.clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS);
    const lines = svg('svg', { 'aria-hidden': 'true' }, ...this.painter.lines(first, first + length - 1));
    this.sheet.style.top = `${first * ROW_HEIGHT}px`;
    this.sheet.replaceChildren(...Array.from({ length }, (_, offset) => this.painter.row(first + offset)), lines);
  }

  private firstInSight(): number {
    return Math.max(0, Math.floor(this.frame.scrollTop / ROW_HEIGHT) - SPARE_ROWS);
  }
}

/** The middle of a row, for `Painter.lines`. */
export function rowY(index: number, first: number): number {
  return (index - first + 0.5) * ROW_HEIGHT;
}

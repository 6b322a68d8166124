import type { Cursor } from './cursor.js';
import { byId } from './dom.js';
import type { PageRow } from './page-data.js';
import { isDeparture } from './row-label.js';

/** At speed 1, in milliseconds. */
const ROW_TIME = 600;
const LONG_STORY = 60;

/** Every way of moving the cursor: buttons, slider, keys, clicks on a row, and playing. */
export class Transport {
  private readonly playButton = byId('play');
  private readonly speed = byId<HTMLSelectElement>('speed');
  private timer: number | undefined;

  constructor(
    private readonly rows: PageRow[],
    private readonly cursor: Cursor,
  ) {
    const slider = byId<HTMLInputElement>('slider');
    slider.max = String(cursor.last);
    slider.oninput = () => this.go(slider.valueAsNumber);
    this.speed.value = rows.length > LONG_STORY ? '4' : '1';
    this.playButton.onclick = () => this.toggle();
    byId('previous').onclick = () => this.go(cursor.index - 1);
    byId('next').onclick = () => this.go(cursor.index + 1);
    byId('next-departure').onclick = () => this.nextDeparture();
    byId('next-departure').hidden = !rows.some(isDeparture);
    document.addEventListener('keydown', (event) => this.onKey(event));
    document.addEventListener('click', ({ target }) => this.onClick(target as Element));
    cursor.onMove(() => {
      slider.value = String(cursor.index);
      byId('position').textContent = slider.ariaValueText = `step ${rows[cursor.index].step} of ${rows.at(-1)!.step}`;
    });
  }

  private go(index: number): void {
    this.pause();
    this.cursor.moveTo(index);
  }

  private nextDeparture(): void {
    const next = this.rows.findIndex((row, index) => index > this.cursor.index && isDeparture(row));
    const index = next < 0 ? this.rows.findIndex(isDeparture) : next;
    if (index >= 0) this.go(index);
  }

  private toggle(): void {
    if (this.timer !== undefined) return this.pause();
    this.playButton.textContent = 'Pause';
    // A screen reader could not keep up.
    byId('detail').ariaLive = 'off';
    this.play(this.cursor.index === this.cursor.last ? 0 : this.cursor.index + 1);
  }

  private play(index: number): void {
    const time = ROW_TIME / Number(this.speed.value);
    byId('stage').style.setProperty('--row-time', `${time}ms`);
    this.cursor.moveTo(index);
    if (index >= this.cursor.last) this.pause();
    else this.timer = setTimeout(() => this.play(index + 1), time);
  }

  private pause(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.playButton.textContent = 'Play';
    byId('detail').ariaLive = 'polite';
  }

  private onClick(target: Element): void {
    const row = target.closest<HTMLElement>('[data-row]');
    if (row === null) return;
    if (row.matches('button')) {
      byId('timeline').focus({ preventScroll: true });
      byId('player').scrollIntoView({ block: 'nearest' });
    }
    this.go(Number(row.dataset.row));
  }

  private onKey(event: KeyboardEvent): void {
    const target = event.target as Element;
    if (event.altKey || event.ctrlKey || event.metaKey || target.matches('select, pre')) return;
    const { index, last } = this.cursor;
    const arrows = { ArrowLeft: index - 1, ArrowUp: index - 1, ArrowRight: index + 1, ArrowDown: index + 1 };
    // Outside the lists these keys scroll the page.
    const jumps = target.matches('.rows') && { Home: 0, End: last, PageUp: index - 15, PageDown: index + 15 };
    const destination = ({ ...arrows, ...jumps } as Record<string, number | undefined>)[event.key];
    if (destination !== undefined) this.go(destination);
    else if (event.key.toLowerCase() === 'd') this.nextDeparture();
    else if (event.key.toLowerCase() === 'p') this.toggle();
    else return;
    event.preventDefault();
    if (target.id !== 'comparison') byId('player').scrollIntoView({ block: 'nearest' });
  }
}

/** The row of the failing schedule that every view shows. */
export class Cursor {
  index = 0;
  private readonly listeners: (() => void)[] = [];

  constructor(readonly last: number) {}

  moveTo(index: number): void {
    this.index = Math.max(0, Math.min(this.last, index));
    for (const listener of this.listeners) listener();
  }

  onMove(listener: () => void): void {
    this.listeners.push(listener);
  }
}

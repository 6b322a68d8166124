import type { Iteration } from '../../../runtime/dist/index.js';

/** libuv reads this much at a time. */
const READ_SIZE = 65_536;

/** The bytes that have been sent to one end of a connection and not read, write by write. */
export class Inbox {
  size = 0;
  /** Whether the next read begins in the middle of a write. */
  midWrite = false;
  /** Whether the last read left bytes behind by choice. They count as still on their way. */
  heldBack = false;
  private writes: Buffer[] = [];
  private front = 0;

  get first(): Buffer {
    return this.writes[this.front];
  }

  add(bytes: Buffer): void {
    if (bytes.length === 0) return;
    this.writes.push(bytes);
    this.size += bytes.length;
  }

  /**
   * Takes what one read gives. Naturally that is all there is. Otherwise it is the first write alone, or a part of it:
   * half, or all but its last byte, which cuts a body from its header. No write is cut twice, so steps stay few.
   */
  read(iteration: Iteration): Buffer {
    const { length } = this.first;
    const sizes = [this.size];
    if (length < this.size) sizes.push(length);
    if (length > 1 && !this.midWrite) sizes.push(length >> 1, length - 1);
    const choice = sizes.length === 1 ? 0 : iteration.choose('variation', sizes.length);
    this.heldBack = choice > 0;
    if (choice > 0) {
      const [text, departure] =
        sizes[choice] < length
          ? [`gets only ${sizes[choice]} of ${length} bytes for now`, 'split']
          : ['gets only the first write for now', 'not merged'];
      iteration.recorder?.note({ kind: 'choice', text, departure });
    }
    return this.take(Math.min(sizes[choice], READ_SIZE));
  }

  clear(): void {
    this.writes = [];
    this.size = this.front = 0;
  }

  private take(count: number): Buffer {
    const parts: Buffer[] = [];
    for (let left = count; left > 0;) {
      const { first } = this;
      this.midWrite = first.length > left;
      parts.push(this.midWrite ? first.subarray(0, left) : first);
      if (this.midWrite) this.writes[this.front] = first.subarray(left);
      else this.front++;
      left -= first.length;
    }
    this.size -= count;
    if (2 * this.front >= this.writes.length) {
      this.writes.splice(0, this.front);
      this.front = 0;
    }
    return parts.length === 1 ? parts[0] : Buffer.concat(parts, count);
  }
}

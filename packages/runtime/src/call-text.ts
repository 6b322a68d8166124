import { readFileSync } from 'node:fs';
import type { Place } from './story.js';

const LONGEST_CALL = 36;

/** Reads calls out of the user's source, since `transfer('ann', 'bob')` tells more than `transfer() #2`. */
export class CallTexts {
  private readonly files = new Map<string, string[]>();

  /** The call of `name` that is nearest to `place` on its line, if there is a short one. */
  at(place: Place, name: string): string | undefined {
    const line = this.linesOf(place.file)[place.line - 1] ?? '';
    const opening = `${name.split('.').at(-1)}(`;
    let start = -1;
    for (let at = line.indexOf(opening); at >= 0; at = line.indexOf(opening, at + 1)) {
      const isWholeName = !/[\w$]/.test(line[at - 1] ?? '');
      if (isWholeName && (start < 0 || Math.abs(at + 1 - place.column) < Math.abs(start + 1 - place.column)))
        start = at;
    }
    if (start < 0) return undefined;
    for (let end = start + opening.length, depth = 1; end < Math.min(line.length, start + LONGEST_CALL); end++) {
      depth += Number(line[end] === '(') - Number(line[end] === ')');
      if (depth === 0) return line.slice(start, end + 1);
    }
    return undefined;
  }

  private linesOf(file: string): string[] {
    if (!this.files.has(file)) {
      try {
        this.files.set(file, readFileSync(file, 'utf8').split(/\r?\n/));
      } catch {
        this.files.set(file, []);
      }
    }
    return this.files.get(file)!;
  }
}

/** Fitting text to a terminal's columns. */

const SINGLE_WIDTH = /^[\x20-\x7e\xa0-\xff›…←→─-╿✓✗]*$/;

export function widthOf(text: string): number {
  return SINGLE_WIDTH.test(text) ? text.length : (require('string-width') as typeof import('string-width'))(text);
}

export function widest(texts: Iterable<string>): number {
  let width = 0;
  for (const text of texts) width = Math.max(width, widthOf(text));
  return width;
}

export function spaces(width: number): string {
  return ' '.repeat(Math.max(0, width));
}

export function pad(text: string, width: number): string {
  return text + spaces(width - widthOf(text));
}

/** The longest start of the text that fits, and at least one character. */
function head(text: string, width: number): string {
  let result = '';
  let used = 0;
  for (const character of text) {
    used += widthOf(character);
    if (used > width && result !== '') break;
    result += character;
  }
  return result;
}

export function clip(text: string, width: number): string {
  return head(text, width) === text ? text : `${head(text, width - 1)}…`;
}

/** Cuts the middle out, since names and paths differ at their ends: `transfer() #2`. */
export function clipMiddle(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  const end = [...head([...text].reverse().join(''), Math.floor(width / 2))].reverse().join('');
  return `${head(text, width - 1 - widthOf(end))}…${end}`;
}

/** Breaks at spaces, and inside a word only if that is longer than a line. */
export function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  let rest = text;
  for (let fits = head(rest, width); fits !== rest; fits = head(rest, width)) {
    const space = rest.lastIndexOf(' ', fits.length);
    const line = rest.slice(0, Math.max(0, space)).trim() === '' ? fits : rest.slice(0, space);
    lines.push(line);
    rest = rest.slice(line.length).trimStart();
  }
  return rest === '' && lines.length > 0 ? lines : [...lines, rest];
}

/** Puts `lead` before the first line, and as much space before the others. */
export function hang(lead: string, lines: string[]): string[] {
  const gap = spaces(widthOf(lead));
  return lines.map((line, index) => (index === 0 ? lead : gap) + line);
}

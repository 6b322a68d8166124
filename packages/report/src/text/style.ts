import picocolors from 'picocolors';

export interface TextStyle {
  color: boolean;
  width: number;
}

export type Paint = (text: string) => string;

/** A style made ready for use. */
export type Pen = ReturnType<typeof picocolors.createColors> & { width: number };

/** For text that goes into a file. */
export const PLAIN: TextStyle = { color: false, width: 100 };

export function penOf({ color, width }: TextStyle): Pen {
  return { ...picocolors.createColors(color), width: Math.min(120, Math.max(40, width || 80)) };
}

/** Joins paragraphs with an empty line between. */
export function paragraphs(blocks: string[][]): string {
  const filled = blocks.filter((block) => block.length > 0);
  return filled.map((lines) => lines.map((line) => inert(line.trimEnd())).join('\n')).join('\n\n');
}

/** GitHub Actions obeys a line of its log that starts with `::` or holds `##[`. */
function inert(line: string): string {
  return line.replace(/^(\s*)::/, '$1\\::').replaceAll('##[', '##\\[');
}

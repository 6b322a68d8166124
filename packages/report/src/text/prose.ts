import type { TestReport } from '../data.js';
import { testTitle } from '../phrases.js';
import { printable, printableLines } from '../printable.js';
import { hang, widthOf, wrap } from './measure.js';
import type { Pen } from './style.js';

export function titleLines(mark: string, test: TestReport, outcome: string, pen: Pen): string[] {
  const title = `${mark} ${pen.bold(printable(testTitle(test)))}`;
  return widthOf(`${title}   ${outcome}`) <= pen.width ? [`${title}   ${outcome}`] : [title, `  ${outcome}`];
}

export function proseLines(lead: string, text: string, pen: Pen): string[] {
  const lines = printableLines(text).flatMap((line) => wrap(line, pen.width - widthOf(lead)));
  return hang(lead, lines);
}

export function warningLines(warning: string, pen: Pen): string[] {
  return proseLines(`  ${pen.yellow('Warning')}  `, warning, pen);
}

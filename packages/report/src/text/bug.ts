import type { BugReport, Place, TestReport } from '../data.js';
import { excerpt, type Reach } from '../excerpt.js';
import { causesOf, waitingOf } from '../findings.js';
import * as phrases from '../phrases.js';
import { printable, printableLines } from '../printable.js';
import { replayCommand } from '../replay-command.js';
import { laneLines } from './lanes.js';
import { clip, hang, spaces, widthOf, wrap } from './measure.js';
import { proseLines, titleLines, warningLines } from './prose.js';
import type { Pen } from './style.js';

/** About how many entries of a story a terminal shows. */
const ROWS = 32;
const LISTED = 6;
const MESSAGE_LINES = 200;

/** One bug: what failed, why, the steps that led there, and what to run next. */
export function bugBlocks(test: TestReport, bug: BugReport, pen: Pen, rows = ROWS): string[][] {
  return [
    titleLines(
      pen.red('✗'),
      test,
      pen.red(`${phrases.kindText(bug)} in iteration ${phrases.number(bug.iteration)}`),
      pen,
    ),
    messageLines(bug, pen),
    failureLines(bug, pen),
    waitLines(bug, pen),
    gradeLines(bug, pen),
    causeLines(bug, pen),
    laneLines(bug, pen, rows),
    bug.repeats ? [] : warningLines(phrases.NOT_REPEATED, pen),
    nextLines(test, bug, pen),
  ];
}

/** Only the first line is prose. The others may be a diff or a table, which wrapping would ruin. */
function messageLines(bug: BugReport, pen: Pen): string[] {
  const [first, ...rest] = printableLines(phrases.messageText(bug));
  const hidden = rest.splice(MESSAGE_LINES).length;
  if (hidden > 0) rest.push(pen.dim(`… ${phrases.count(hidden, 'more line')}`));
  return [...wrap(clip(first, 4000), pen.width - 2).map(pen.bold), ...rest].map((line) => `  ${line}`);
}

function failureLines(bug: BugReport, pen: Pen): string[] {
  if (bug.place === undefined) return [];
  const at = phrases.placeText(bug.place);
  if (waitingOf(bug).some(({ place }) => place && phrases.placeText(place) === at)) return [];
  const callers = [...new Set(bug.stack.map(phrases.placeText))];
  const own = callers.indexOf(at);
  const inner = own > 0 ? [`thrown at ${callers[0]}`] : [];
  const outer = callers.slice(own + 1, own + 4).filter((caller) => !caller.includes('node_modules/'));
  return [
    `  at ${pen.cyan(printable(at))}`,
    ...sourceLines(bug, bug.place, 0, pen),
    ...[...inner, ...outer.map((caller) => `from ${caller}`)].map((line) => pen.dim(`  ${printable(line)}`)),
  ];
}

function sourceLines(bug: BugReport, place: Place, reach: Reach, pen: Pen): string[] {
  return excerpt(bug.sources, place, reach).flatMap(({ line, text }) => {
    const gutter = Math.max(7, String(line).length);
    const room = pen.width - gutter - 3;
    const [first, ...rest] = wrap(text, room);
    const parts = rest.length === 0 ? [first] : [first, `  ${clip(rest.join(' '), room - 2)}`];
    return parts.map((part, index) => `${pen.dim(`${String(index === 0 ? line : '').padStart(gutter)} │`)} ${part}`);
  });
}

/** A finding, with its place and its source. */
function itemLines(
  bug: BugReport,
  text: string,
  place: Place | undefined,
  reach: Reach | undefined,
  pen: Pen,
): string[] {
  const lines = hang(`  ${pen.yellow('•')} `, wrap(clip(printable(text), 300), pen.width - 4).map(pen.bold));
  if (place === undefined) return lines;
  const where = pen.cyan(printable(phrases.shortPlace(place)));
  const gap = pen.width - widthOf(lines.at(-1)!) - widthOf(where);
  lines.push(gap < 2 ? `    ${where}` : lines.pop() + spaces(gap) + where);
  return reach === undefined ? lines : [...lines, ...sourceLines(bug, place, reach, pen)];
}

function listed<T>(items: T[], linesOf: (item: T) => string[], pen: Pen): string[] {
  const lines = items.slice(0, LISTED).flatMap(linesOf);
  return items.length > LISTED ? [...lines, pen.dim(`    and ${phrases.number(items.length - LISTED)} more`)] : lines;
}

function waitLines(bug: BugReport, pen: Pen): string[] {
  const lines = listed(
    waitingOf(bug),
    ({ who, what, since, place, joins }) => itemLines(bug, `${who} ${what}${joins ? '' : `, ${since}`}`, place, 0, pen),
    pen,
  );
  const running = phrases.stillRunning(bug);
  return running === undefined ? lines : [...lines, ...proseLines('  ', running, pen)];
}

function gradeLines(bug: BugReport, pen: Pen): string[] {
  const { name, meaning } = phrases.grade(bug);
  return proseLines(`  ${pen.bold('Grade')}    `, `${name}. ${meaning}`, pen);
}

function causeLines(bug: BugReport, pen: Pen): string[] {
  const causes = listed(
    causesOf(bug.story),
    ({ who, what, how, times, place, reach }) => {
      const phrase = `${what} ${how}`;
      return itemLines(bug, `${who}: ${phrase}${times > 1 ? `, ${times} times` : ''}`, place, reach, pen);
    },
    pen,
  );
  return [...proseLines(`  ${pen.bold('Cause')}    `, phrases.causeText(bug), pen), ...causes];
}

/** Never wrapped, so that each can be copied. */
function nextLines(test: TestReport, bug: BugReport, pen: Pen): string[] {
  const command = replayCommand(test, bug);
  const page = bug.files.find((file) => file.endsWith('.html'));
  return [
    ...hang(`  ${pen.bold('Replay')}   `, command ? [printable(command)] : []),
    ...hang(`  ${pen.bold('Report')}   `, page ? [printable(page)] : []),
  ];
}

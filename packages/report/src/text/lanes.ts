import type { BugReport, Place } from '../data.js';
import { failingMoments, type Moment } from '../moments.js';
import { isCause, isOvertaking, number, shortPlace, taskName } from '../phrases.js';
import { printable } from '../printable.js';
import { fold } from './fold.js';
import { clip, clipMiddle, hang, pad, spaces, widest, widthOf, wrap } from './measure.js';
import type { Paint, Pen } from './style.js';

/** The room for text in the last lane. */
const TEXT_ROOM = 40;
const NARROWEST_LANE = 5;
/** The eye cannot follow more lanes than this down from their heading. */
const MOST_LANES = 4;
const LONGEST_TEXT = 300;

/** Where the rows' text goes, and how each shows its task. */
interface Layout {
  heading: string[];
  lead(task: number): string;
  /** The same width as `lead`, for a row's further lines. */
  continuation(task: number): string;
}

/** The story as a table: a row for each entry, with a lane for each task as long as they fit side by side. */
export function laneLines(bug: BugReport, pen: Pen, limit: number): string[] {
  const rows = fold(failingMoments(bug), limit);
  const entries = rows.filter((row) => row.kind !== 'gap');
  if (entries.length < 2) return [];
  const home = commonestFile(entries);
  const where = (place?: Place): string =>
    place === undefined ? '' : place.file === home ? `:${place.line}` : clipMiddle(printable(shortPlace(place)), 22);
  const stepWidth = Math.max(4, String(entries.at(-1)!.step).length);
  const room = pen.width - stepWidth - 4;
  const names = new Map(entries.map(({ task }) => [task, printable(taskName(bug.story, task))]));
  const layout = sideBySide(names, room - 6, pen) ?? named(names, room, pen);

  const lines = hang(`  ${pen.dim('step'.padStart(stepWidth))}  `, layout.heading);
  let previous: Moment | undefined;
  let latestDeparture: string | undefined;
  for (const row of rows) {
    if (row.kind === 'gap')
      lines.push(pen.dim(`  ${'⋮'.padStart(stepWidth)}  ${number(row.count!)} more ${row.text}`.trimEnd()));
    else {
      const step = previous?.kind !== 'gap' && previous?.step === row.step ? '' : String(row.step);
      const lead = layout.lead(row.task);
      const isAgain = isOvertaking(row.departure) && row.departure === latestDeparture;
      latestDeparture = row.departure ?? latestDeparture;
      const text = cell(isAgain ? { ...row, departure: 'likewise' } : row, where(row.place), room - widthOf(lead), pen);
      lines.push(`  ${pen.dim(step.padStart(stepWidth))}  ${lead}${text[0]}`);
      for (const line of text.slice(1)) lines.push(spaces(stepWidth + 4) + layout.continuation(row.task) + line);
    }
    previous = row;
  }
  if (home !== undefined && home !== bug.place?.file)
    lines.push(pen.dim(`${spaces(stepWidth + 4)}Lines are in ${printable(home)}.`));
  return lines;
}

/** Names that are wider than their lanes stand on a line each, like stairs. */
function sideBySide(names: Map<number, string>, room: number, pen: Pen): Layout | undefined {
  const tasks = [...names.keys()].sort((a, b) => a - b);
  const inner = tasks.slice(0, -1);
  const even = Math.floor((room - TEXT_ROOM) / Math.max(1, inner.length));
  if (tasks.length > MOST_LANES || even < NARROWEST_LANE) return undefined;
  const needed = inner.map((task) => widthOf(names.get(task)!) + 2);
  const spare = needed.reduce((left, width) => left - width, room - TEXT_ROOM);
  const widths = needed.map((width) => (spare < 0 ? even : width + Math.min(12, Math.floor(spare / 2 / inner.length))));
  const lead = (task: number): string =>
    pen.dim(
      widths
        .slice(0, tasks.indexOf(task))
        .map((width) => pad('│', width))
        .join(''),
    );
  const nameOf = (task: number): string => pen.bold(clipMiddle(names.get(task)!, room - widthOf(lead(task))));
  const heading =
    spare < 0
      ? tasks.map((task) => lead(task) + nameOf(task))
      : [tasks.map((task, index) => pad(nameOf(task), widths[index] ?? 0)).join('')];
  return { heading, lead, continuation: lead };
}

function named(names: Map<number, string>, room: number, pen: Pen): Layout {
  const width = Math.min(widest(names.values()), Math.floor(room / 3));
  const colors = [pen.cyan, pen.magenta, pen.green, pen.blue, pen.cyanBright, pen.magentaBright];
  return {
    heading: [pen.dim('task')],
    lead: (task) => colors[task % colors.length](pad(clipMiddle(names.get(task)!, width), width + 2)),
    continuation: () => spaces(width + 2),
  };
}

function cell(entry: Moment, place: string, room: number, pen: Pen): string[] {
  const [mark, paint] = lookOf(entry, pen);
  const beside = place !== '' && room - widthOf(place) - 2 >= 16;
  const width = beside ? room - widthOf(place) - 2 : room;
  const fit = (long: string): string[] =>
    wrap(clip(printable(long), LONGEST_TEXT), width - 2).map((line, index) => (index === 0 ? line : `  ${line}`));
  const lines = fit(mark + entry.text).map(paint);
  if (entry.departure !== undefined) {
    const note = fit(`← ${entry.departure}`).map((line) => pen.bold(pen.yellow(line)));
    if (note.length === 1 && widthOf(`${lines.at(-1)}  ${note[0]}`) <= width) lines.push(`${lines.pop()}  ${note[0]}`);
    else lines.push(...note);
  }
  if (beside) lines[0] = pad(lines[0], width + 2) + pen.dim(place);
  return lines;
}

function lookOf(entry: Moment, pen: Pen): [mark: string, paint: Paint] {
  if (entry.kind === 'failure') return ['✗ ', (text) => pen.bold(pen.red(text))];
  if (entry.kind === 'wait') return ['', pen.red];
  if (entry.kind === 'fault' && entry.departure === undefined) return ['fault: ', pen.yellow];
  if (entry.kind === 'log') return ['log: ', pen.cyan];
  if (isCause(entry)) return ['', pen.yellow];
  return ['', entry.kind === 'choice' || entry.kind === 'start' ? pen.dim : String];
}

function commonestFile(entries: Moment[]): string | undefined {
  const counts = new Map<string, number>();
  for (const { place } of entries) if (place) counts.set(place.file, (counts.get(place.file) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}

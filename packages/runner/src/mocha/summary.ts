import { printable } from '../../../report/dist/index.js';

/** What became of one test. */
export interface Entry {
  title: string;
  outcome: 'explored' | 'one schedule' | 'bug' | 'not explored' | 'replayed';
  iterations: number;
  /** Why it was not explored, or what its pass does not cover. */
  notes: string[];
}

const number = (count: number): string => count.toLocaleString('en-US');
const plural = (count: number, noun: string): string => `${number(count)} ${noun}${count === 1 ? '' : 's'}`;

/** The tests that have notes, with those that share one side by side. */
function section(heading: string, entries: Entry[]): string[] {
  const titles = new Map<string, string[]>();
  for (const { title, notes } of entries) {
    for (const note of notes) titles.set(note, [...(titles.get(note) ?? []), title]);
  }
  const lines = [...titles].flatMap(([note, tests]) => [
    ...tests.map((title) => `    - ${printable(title)}`),
    `      ${printable(note)}`,
  ]);
  return lines.length === 0 ? [] : ['', `  ${heading}`, ...lines];
}

export function summaryText(entries: Entry[], warnings: string[]): string {
  const having = (...outcomes: Entry['outcome'][]): Entry[] =>
    entries.filter((each) => outcomes.includes(each.outcome));
  const iterations = entries.reduce((sum, entry) => sum + entry.iterations, 0);
  const tallies: [Entry[], string][] = [
    [having('bug'), 'with a bug'],
    [having('explored'), 'with no bug found'],
    [having('one schedule'), 'with one schedule only'],
  ];
  const parts = tallies.filter(([tests]) => tests.length > 0).map(([tests, what]) => `${number(tests.length)} ${what}`);
  const [replayed] = having('replayed');
  const left = having('not explored');
  const explored = `${plural(entries.length - left.length, 'test')} in ${plural(iterations, 'iteration')}`;
  return [
    replayed
      ? `  Heddle replayed ${printable(replayed.title)}. The other tests ran plainly.`
      : `  Heddle explored ${explored}${parts.length > 0 ? `: ${parts.join(', ')}` : ''}.`,
    ...section(`${plural(left.length, 'test')} could not be explored:`, left),
    ...section('Warnings:', having('explored', 'one schedule', 'replayed')),
    ...warnings.flatMap((warning) => ['', `  Warning: ${printable(warning)}`]),
    '',
  ].join('\n');
}

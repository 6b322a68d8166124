/** The sentences that several formats share. They hold users' text as it is: each format escapes it. */
import type { BugKind, BugReport, Place, Story, TestReport, Wait } from './data.js';

const KINDS: Record<BugKind, string> = {
  assertion: 'assertion failed',
  exception: 'exception',
  'unhandled-rejection': 'unhandled rejection',
  deadlock: 'deadlock',
  livelock: 'livelock',
  safety: 'safety violated',
  liveness: 'liveness violated',
};
const NAMED_ITEMS = 4;

export const NOT_REPEATED =
  'This bug did not repeat when its schedule was run again, so its trace may not replay. ' +
  'The usual cause is state left in a module between iterations: create that state inside the test.';

/** Not `toLocaleString`, whose first call loads locale data. */
export function number(value: number): string {
  return String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function count(value: number, noun: string, plural = `${noun}s`): string {
  return `${number(value)} ${value === 1 ? noun : plural}`;
}

export function list(items: string[]): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;
}

/** A list that names its first few items, and counts the rest. */
export function fewOf(items: string[]): string {
  const others = items.length - NAMED_ITEMS;
  return list(others > 1 ? [...items.slice(0, NAMED_ITEMS), `${number(others)} more`] : items);
}

export function duration(seconds: number): string {
  if (seconds < 0.9995) return `${Math.max(1, Math.round(seconds * 1000))} ms`;
  if (seconds < 59.5) return `${Number(seconds.toFixed(seconds < 9.95 ? 1 : 0))} s`;
  const whole = Math.round(seconds);
  const minutes = Math.floor(whole / 60);
  return minutes < 60 ? `${minutes} min ${whole % 60} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** Never rounds to 0% or 100% what is neither. */
export function percent(share: number): string {
  if (share > 0 && share < 0.001) return 'under 0.1%';
  if (share < 1 && share > 0.995) return 'over 99%';
  return `${Number((share * 100).toFixed(share < 0.1 ? 1 : 0))}%`;
}

export function placeText({ file, line }: Place): string {
  return `${file}:${line}`;
}

/** The file's name, after its package if it is a dependency's, or after its folder if the name alone says nothing. */
export function shortPlace({ file, line }: Place): string {
  const parts = file.split('/');
  const name = parts.pop()!;
  const modules = parts.lastIndexOf('node_modules');
  const owner =
    modules >= 0
      ? parts[modules + (parts[modules + 1]?.startsWith('@') ? 2 : 1)]
      : name.startsWith('index.') && parts.at(-1);
  return `${owner ? `${owner}/` : ''}${name}:${line}`;
}

export function testTitle({ file, name }: TestReport): string {
  return file === '' ? name : `${file} › ${name}`;
}

export function kindText({ kind }: BugReport): string {
  return KINDS[kind];
}

/** Assertion libraries colour their diffs when they see a terminal. Those codes are not the user's text. */
export function messageText({ kind, message }: BugReport): string {
  // eslint-disable-next-line no-control-regex
  return (kind === 'assertion' ? message.replace(/\x1b\[[\d;]*m/g, '') : message).trim();
}

/** The message on one line. A first line such as `Expected values to be equal:` says little without a short second. */
export function messageLine(bug: BugReport): string {
  const lines = messageText(bug).split(/\s*\n\s*/);
  return lines.length === 2 && lines[0].endsWith(':') && lines[1].length < 40
    ? lines.join(' ')
    : lines[0].replace(/:$/, '');
}

export function grade(bug: BugReport): { name: string; meaning: string } {
  if (!bug.repeats) return { name: 'unconfirmed', meaning: 'It may be no fault of the code under test.' };
  // Injected faults, and the turns of actors, are what the test allows rather than what Node does of itself.
  const modelled = bug.story.entries.some(({ kind }) => kind === 'fault' || kind === 'create');
  const certainty = modelled
    ? 'No stand-in or sleep has to be slow.'
    : 'Node can run this very code into this failure.';
  if (bug.certain) return { name: 'certain', meaning: certainty };
  const named = bug.slowCalls.map(({ name, place }) => `${name} (${shortPlace(place)})`);
  const calls = [...new Set(named.length > 0 ? named : bug.slow)];
  const verb = calls.length > 1 ? 'are' : 'is';
  return { name: 'if slow', meaning: `Fails if ${fewOf(calls) || 'a stand-in or sleep'} ${verb} slow.` };
}

/** Introduces the departures, or says that there are none. */
export function causeText({ departures, story, repeats }: BugReport): string {
  if (!repeats && story.entries.length === 0) return 'Unknown, since the failure could not be watched again.';
  const marked = story.entries.filter(isCause).length;
  if (marked > 0) return `${count(marked, 'departure')} from the natural order:`;
  if (departures > 0) return `${count(departures, 'departure')} from the natural order.`;
  const values = story.entries.some(({ kind }) => kind === 'choice') ? 'With these random values it' : 'It';
  return `${values} fails in the natural order, the one that an idle Node takes.`;
}

export function isCause({ departure, kind }: { departure?: string; kind: string }): boolean {
  return departure !== undefined || kind === 'fault';
}

/** Whether a departure is that of a step which went `before` another that was due. */
export function isOvertaking(departure = ''): boolean {
  return departure.startsWith('before ');
}

export function taskName({ tasks }: Story, id: number): string {
  return tasks[id].name;
}

/** The waits that explain the bug. Any other bug leaves tasks waiting too, but only because it ended the iteration. */
export function tellingWaits({ kind, story }: BugReport): Wait[] {
  if (kind !== 'deadlock' && kind !== 'livelock' && kind !== 'liveness') return [];
  return story.waits.toSorted((a, b) => Number(a.on.length > 0) - Number(b.on.length > 0) || a.task - b.task);
}

/** A few tasks by name. Namesakes share theirs: `transfer() #1, #2 and #4`. */
export function taskList({ tasks }: Story, ids: number[]): string {
  const names = ids.toSorted((a, b) => a - b).map((id) => tasks[id].name);
  const stemOf = (name = ''): string | undefined => /^(.* )#\d+$/.exec(name)?.[1];
  const short = names.map((name, index) => {
    const stem = stemOf(name);
    return stem !== undefined && stem === stemOf(names[index - 1]) ? name.slice(stem.length) : name;
  });
  return fewOf(short);
}

export function waitText(story: Story, { text, on }: Wait): string {
  return `waits for ${on.length > 0 ? taskList(story, on) : text}`;
}

/** Who was still taking steps at the end of a story that would not end. */
export function stillRunning({ kind, story }: BugReport): string | undefined {
  if (kind !== 'livelock' && kind !== 'liveness') return undefined;
  const latest = story.entries.filter((entry) => entry.kind === 'event' || entry.kind === 'receive');
  if (latest.length < 100) return undefined;
  return `Still running: ${taskList(story, [...new Set(latest.slice(-50).map(({ task }) => task))])}.`;
}

import type { BugReport, Entry, Story, Wait } from './data.js';
import { messageLine, tellingWaits, waitText } from './phrases.js';

/** A row of a timeline: an entry of the story, the start of a wait that never ends, a gap, or a good end. */
export interface Moment extends Omit<Entry, 'kind'> {
  kind: Entry['kind'] | 'wait' | 'gap' | 'pass';
  /** For a gap, how many entries it stands for. */
  count?: number;
}

export function gap({ step, time, task }: Moment, count: number): Moment {
  return { kind: 'gap', step, time, task, text: '', count };
}

export function failingMoments(bug: BugReport): Moment[] {
  return momentsOf(bug.story, tellingWaits(bug)).map((moment) =>
    moment.kind === 'failure' ? { ...moment, text: bug.kind === 'deadlock' ? 'deadlock' : messageLine(bug) } : moment,
  );
}

export function momentsOf(story: Story, waits: Wait[] = []): Moment[] {
  const moments: Moment[] = [];
  const pending = waits.toSorted((a, b) => b.since - a.since || a.task - b.task);
  const addWaitsBefore = (step: number): void => {
    while (pending.length > 0 && pending.at(-1)!.since < step) {
      const wait = pending.pop()!;
      const { since, task, place } = wait;
      moments.push({
        kind: 'wait',
        step: since,
        time: moments.at(-1)?.time ?? 0,
        task,
        place,
        text: waitText(story, wait),
      });
    }
  };
  story.entries.forEach((entry, index) => {
    if (index === story.omitted?.at) moments.push(gap(entry, story.omitted.count));
    addWaitsBefore(entry.kind === 'failure' ? Infinity : entry.step);
    moments.push(entry);
  });
  addWaitsBefore(Infinity);
  return moments;
}

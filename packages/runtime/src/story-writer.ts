import { Activity, Frame, type Task } from './activity.js';
import { CallTexts } from './call-text.js';
import { Event, Timing } from './event.js';

import type { Call, Entry, Place, Story, StoryTask, Wait } from './story.js';

type Who = Activity | Task;
type Later<T> = T | (() => T);

/** An entry as its author gives it. */
export interface Note extends Pick<Entry, 'kind' | 'departure' | 'message' | 'event' | 'state'> {
  text: Later<string>;
  place?: Later<Place | undefined>;
  by?: Who;
  from?: Who;
  to?: Who;
  /** The event that the natural order would have taken instead. */
  overtakes?: Event;
  /** It is told only in the story of a deadlock. */
  onlyIfStuck?: boolean;
}

export interface RawEntry extends Note {
  by: Who;
  step: number;
  time: number;
}

export interface RawWait {
  by: Who;
  text: string;
  place?: Place;
  since: number;
  /** False for an `await` in a dependency. */
  user?: boolean;
  /** It waits for several things at once, as `Promise.all` does. */
  joins?: boolean;
}

function taskOf(who: Who): Task {
  return who instanceof Activity ? who.task : who;
}

function now<T>(value: Later<T>): T {
  return typeof value === 'function' ? (value as () => T)() : value;
}

/** One wait for each task: its innermost in the user's own code, or failing that in any code. */
export function innermostWaits(waits: RawWait[]): RawWait[] {
  const byTask = new Map<Task, RawWait>();
  const depthOf = ({ by }: RawWait): number => {
    let depth = 0;
    for (let above = by instanceof Activity ? by.parent : null; above !== null; above = above.parent) depth++;
    return by instanceof Frame ? depth : Infinity;
  };
  for (const wait of waits) {
    const other = byTask.get(taskOf(wait.by));
    const user = wait.user !== false;
    const better = other === undefined || (user === (other.user !== false) ? depthOf(wait) > depthOf(other) : user);
    if (better) byTask.set(taskOf(wait.by), wait);
  }
  const all = [...byTask.values()];
  return all.some((wait) => wait.user !== false) ? all.filter((wait) => wait.user !== false) : all;
}

/** Turns what the recorder saw into plain data. Only tasks that have something to tell get a number. */
export class StoryWriter {
  private readonly ids = new Map<Task, number>();
  private readonly tasks: StoryTask[] = [];

  private readonly callTexts: CallTexts;

  constructor(
    root: Activity,
    /** Each with the stack of its call, if one was taken. */
    private readonly frames: Map<Frame, object | undefined>,
  ) {
    this.callTexts = new CallTexts(frames);
    this.ids.set(root.task, 0);
    this.tasks.push({ id: 0, name: 'test' });
  }

  write(raw: RawEntry[], omitted: Story['omitted'], rawWaits: RawWait[], stuck: boolean): Story {
    const kept = raw.filter((entry, index) => (entry.onlyIfStuck ? stuck : isTelling(entry, raw[index - 1])));
    for (const { by, from, to, kind } of kept)
      for (const who of [by, to, kind === 'resume' ? by : from]) if (who) this.idOf(who);
    const waits = this.waits(innermostWaits(rawWaits));
    this.numberNamesakes();
    const story: Story = {
      tasks: this.tasks,
      entries: kept.map((entry) => this.entry(entry)),
      waits,
      calls: this.calls(),
    };
    if (omitted !== undefined) {
      const before = new Set(raw.slice(0, omitted.at));
      story.omitted = { at: kept.filter((entry) => before.has(entry)).length, count: omitted.count };
    }
    // Through JSON, so that a story holds no undefined field, and is the same once stored.
    return JSON.parse(JSON.stringify(story));
  }

  private entry({ by, from, to, overtakes, onlyIfStuck, text, place, ...rest }: RawEntry): Entry {
    const task = this.idOf(by);
    const source = rest.kind === 'start' ? this.tasks[task].parent : from && this.ids.get(taskOf(from));
    // A task that is nothing but the overtaken event has no name worth adding.
    const rival = overtakes && overtakes.task.origin !== overtakes ? this.ids.get(overtakes.task) : undefined;
    const whose = rival === undefined || rival === task ? '' : ` in ${this.tasks[rival].name}`;
    return {
      ...rest,
      task,
      text: now(text),
      place: now(place),
      departure: rest.departure && rest.departure + whose,
      from: source === task && rest.kind !== 'receive' ? undefined : source,
      to: to && this.idOf(to),
    };
  }

  private idOf(who: Who): number {
    const task = taskOf(who);
    let id = this.ids.get(task);
    if (id === undefined) {
      this.ids.set(task, (id = this.tasks.length));
      const { origin } = task;
      const place = origin.site?.place ?? (origin instanceof Event ? origin.place : undefined);
      this.tasks.push({
        id,
        name: task.name ?? this.nameOf(origin),
        parent: this.nearestId(origin.parent),
        place,
        type: task.type,
      });
    }
    return id;
  }

  private nameOf(origin: Activity): string {
    if (origin instanceof Event) {
      const label = origin.action.label(origin);
      return origin.timing === Timing.Sleep ? label.replace('timer', 'sleep') : label;
    }
    if (!(origin instanceof Frame)) return 'task';
    const { name, line } = origin.site;
    if (name === '') return `task at :${line}`;
    return (origin.site.isStandIn ? undefined : this.callTexts.of(origin)) ?? `${name}()`;
  }

  /** The number of the activity's task, or of the nearest task above it that has one. */
  private nearestId(activity: Activity | null): number {
    for (let above = activity; above !== null; above = above.task.origin.parent) {
      const id = this.ids.get(above.task);
      if (id !== undefined) return id;
    }
    return 0;
  }

  private numberNamesakes(): void {
    const namesakes = new Map<string, StoryTask[]>();
    for (const task of this.tasks)
      (namesakes.get(task.name) ?? namesakes.set(task.name, []).get(task.name)!).push(task);
    for (const tasks of namesakes.values()) {
      if (tasks.length > 1) tasks.forEach((task, index) => (task.name += ` #${index + 1}`));
    }
  }

  private waits(raw: RawWait[]): Wait[] {
    const ids = raw.map(({ by }) => this.idOf(by));
    return raw.map(({ by, text, place, since, joins }, index) => {
      const on = joins ? ids.filter((_, other) => taskOf(raw[other].by).origin.parent === by) : [];
      return { task: ids[index], text, place, since, on };
    });
  }

  private calls(): Call[] {
    const calls = new Map<string, Call>();
    for (const frame of this.frames.keys()) {
      const task = this.ids.get(frame.task);
      if (task === undefined) continue;
      let above = frame.parent;
      while (above instanceof Event && above.joined) above = above.parent;
      const caller = above instanceof Frame && above.task === frame.task ? functionName(above) : undefined;
      const key = JSON.stringify([task, caller, functionName(frame)]);
      if (!calls.has(key))
        calls.set(key, { task, caller, callee: functionName(frame), place: frame.site.place, count: 0 });
      calls.get(key)!.count++;
    }
    return [...calls.values()];
  }
}

function functionName({ site }: Frame): string {
  return site.name || `async function at :${site.line}`;
}

function isTelling(entry: RawEntry, previous: RawEntry | undefined): boolean {
  if (entry.kind === 'start' && entry.by instanceof Frame) return entry.by.task.origin === entry.by;
  if (entry.kind !== 'resume' || previous?.kind !== 'event' || previous.step !== entry.step) return true;
  // "sleep(5) ends" says it all when the next thing is that its own `await` resumes.
  const [before, after] = [now(previous.place), now(entry.place)];
  return taskOf(previous.by) !== taskOf(entry.by) || before?.line !== after?.line || before?.file !== after?.file;
}

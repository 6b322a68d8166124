/** What the replay of an iteration records for the report. Plain data: it is stored in JSON reports as it stands. */

/** A position in the original source. `file` is relative to the working directory, with forward slashes. */
export interface Place {
  file: string;
  line: number;
  column: number;
}

export type BugKind =
  'assertion' | 'exception' | 'unhandled-rejection' | 'deadlock' | 'livelock' | 'safety' | 'liveness';

export interface StoryTask {
  /** Its index in `Story.tasks`. The test itself is task 0. */
  id: number;
  /** Unique in the story: `read()`, `transfer() #2`, `Server(3)`. */
  name: string;
  parent?: number;
  place?: Place;
  /** For an actor or a monitor, its class. */
  type?: string;
}

export type EntryKind =
  | 'event' // A step begins: a timer fires, a stand-in takes effect or answers, I/O completes.
  | 'call' // A stand-in is called; `departure` tells whether it was held back.
  | 'start' // A task begins; `from` started it.
  | 'resume' // A task goes on after an `await`; `from` woke it, if another task did.
  | 'choice' // A random value, an explicit choice, or time passing.
  | 'log' // `log()` or `console`.
  | 'fault' // An injected failure or crash.
  | 'create' // An actor is created; `from` created it.
  | 'send' // `task` sends `event` to `to`.
  | 'receive' // `task` takes `event`, sent by `from`, out of its inbox.
  | 'state' // An actor or monitor enters `state`, because of `event` if there is one.
  | 'halt'
  | 'failure'; // The bug shows. The last entry of a failing story.

export interface Entry {
  /** The test's own call is step 0. */
  step: number;
  /** Virtual milliseconds since the iteration began. */
  time: number;
  task: number;
  kind: EntryKind;
  /** A short phrase that reads after the task's name: `db.get('price') answers`. */
  text: string;
  place?: Place;
  /** Set if this differs from the natural order. It says how: `answers late`, `before sleep(5) of read()`. */
  departure?: string;
  from?: number;
  to?: number;
  /** The same number on a `send` and its `receive`. */
  message?: number;
  event?: string;
  state?: string;
}

/** An `await`, or an actor's receive, that had not ended when the iteration did. */
export interface Wait {
  task: number;
  /** What it waits for: `locks[second].acquire()`. */
  text: string;
  place?: Place;
  /** The step since which it waits. */
  since: number;
  /** The tasks that it is known to wait for. */
  on: number[];
}

/** How often one async function called another within a task. A task's first function has no caller. */
export interface Call {
  task: number;
  caller?: string;
  callee: string;
  place?: Place;
  count: number;
}

export interface Story {
  tasks: StoryTask[];
  entries: Entry[];
  /** Entries left out of the middle of a very long story. They came before `entries[at]`. */
  omitted?: { at: number; count: number };
  waits: Wait[];
  calls: Call[];
}

/** What one machine or monitor type declares, and how often each part was reached. Zero means never. */
export interface MachineCoverage {
  type: string;
  kind: 'machine' | 'monitor';
  states: { name: string; count: number }[];
  /** A declared reaction of a state to an event. */
  events: { state: string; event: string; count: number }[];
  transitions: { from: string; event: string; to: string; count: number }[];
}

import { mix } from './hash.js';
import type { Iteration } from './iteration.js';
import type { Site } from './site.js';

/** A chain of work in which one thing follows another: an async call chain, a chain of callbacks, an actor. */
export class Task {
  /** For the strategy: a priority, or whatever else it keeps for each task. */
  priority = 0;
  /** For the strategy: how often it has picked this task. */
  picks = 0;
  /** Given by `run()` or an actor. Otherwise the report names the task after its origin. */
  name: string | undefined = undefined;
  /** For an actor or a monitor, its class. */
  type: string | undefined = undefined;

  /** `origin` is the activity with which it began. */
  constructor(readonly origin: Activity) {}
}

/** What a crash ends: an activity, and all that it started. */
export class Scope {
  crashed = false;
  private readonly children: Scope[] = [];

  constructor(parent: Scope | null) {
    parent?.children.push(this);
  }

  /** From now on its events are dropped, and its frames and handlers never go on. */
  crash(): void {
    this.crashed = true;
    for (const child of this.children) child.crash();
  }
}

/**
 * A call of an async function, or an event. Activities form a tree by who started whom, and tasks are cut from that
 * tree: an activity that its parent waits for directly is `joined` to the parent's task, and any other begins a task.
 */
export class Activity {
  /** Names the same activity in another iteration, whatever the order in which other tasks ran. */
  readonly key: number;
  scope: Scope | null;
  joined = false;
  /** The `await` that waits for it directly. */
  awaitedAt: Site | null = null;
  /** Its own code has ended, so its next child carries its task on, as the next link in a chain of callbacks. */
  passesOn = false;
  /** The child that the next `await` will be taken to wait for, or the one that the task was passed on to. */
  lastChild: Activity | null = null;
  /** A cancellation is passing through it. */
  cancelled = false;
  /** What it calls directly is timed by `slow` or `run`, and so is no stand-in. */
  timesItsCall = false;
  private keys = 0;
  private ownTask: Task | null = null;

  constructor(
    readonly parent: Activity | null,
    readonly site: Site | null,
  ) {
    this.key = parent === null ? 1 : parent.nextKey();
    this.scope = parent === null ? null : parent.scope;
    if (parent === null) return;
    if (!parent.passesOn) parent.lastChild = this;
    else if (parent.lastChild === null) {
      parent.lastChild = this;
      this.joined = true;
    }
  }

  /** A key for its next child or choice. */
  nextKey(): number {
    return mix(this.key, ++this.keys);
  }

  /** Ask between steps only: `joined` is not final before the step that made the activity has ended. */
  get task(): Task {
    return this.ownTask ?? this.findTask();
  }

  /** Puts it into the given task, whoever started it. */
  set task(task: Task) {
    this.ownTask = task;
  }

  /** Makes it the origin of a new task, whoever waits for it. */
  beginTask(name?: string): Task {
    const task = (this.ownTask = new Task(this));
    task.name = name;
    return task;
  }

  private findTask(): Task {
    const known = this.parent?.ownTask;
    return known ? (this.ownTask = this.joined ? known : new Task(this)) : this.findTasksAbove();
  }

  /** A loop, since a chain of callbacks can be longer than the stack is deep. */
  private findTasksAbove(): Task {
    const chain: Activity[] = [this];
    let above = this.parent;
    for (; above !== null && above.ownTask === null; above = above.parent) chain.push(above);
    let task = above?.ownTask ?? null;
    for (const activity of chain.reverse()) {
      task = activity.ownTask = task !== null && activity.joined ? task : new Task(activity);
    }
    return task!;
  }

  /** The innermost `await` in the user's own code that waits for it. */
  get userAwait(): Site | null {
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    let activity: Activity | null = this;
    for (let depth = 0; activity !== null && depth < 32; depth++) {
      if (activity.awaitedAt?.source.user) return activity.awaitedAt;
      activity = activity.joined ? activity.parent : null;
    }
    return null;
  }
}

/** One call of an async function or generator. */
export class Frame extends Activity {
  declare readonly site: Site;
  /**
   * What was running when this frame began or resumed, and runs on when it suspends. A generator may run inside its
   * consumer. Any other frame resumes from the microtask queue, and then has null for the step's own event, which it
   * would otherwise keep alive, with its promise, for as long as it waits.
   */
  outer: Activity | null;
  waitingAt: Site | null = null;
  hasResumed = false;
  /** What the rewritten function awaits when a hook tells it to. */
  gate: Promise<void> | null = null;
  /** It is a test, a hook or a handler, however it is written. */
  isLogic = false;
  /** It may be delayed, and has passed on no promise so far. */
  isStandIn = false;

  constructor(
    readonly iteration: Iteration,
    parent: Activity,
    site: Site,
  ) {
    super(parent, site);
    this.outer = parent;
  }
}

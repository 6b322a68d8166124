import {
  type Activity,
  current,
  DEFAULT_EVENT,
  type Place,
  type Recorder,
  type StateAction,
  type Task,
} from '../../../runtime/dist/index.js';
import type { Cell } from '../cell.js';
import type { Envelope } from '../inbox.js';
import type { Happening } from '../log.js';
import { userPlace } from '../user-place.js';
import type { ControlledLane } from './controlled.js';
import { placeOfAction } from './action-place.js';

interface Sending {
  message: number;
  from: Task | Activity;
  place: Place | undefined;
}

/** Turns the log into the story of an iteration. */
export class Narrator {
  private readonly sendings = new Map<Envelope, Sending>();

  constructor(private readonly recorder: Recorder) {}

  readonly tell = ({ entry, phrase: text, cell, envelope, target }: Happening): void => {
    const { recorder } = this;
    const by = cell === null ? current.activity : taskOf(cell);
    const event = 'event' in entry ? entry.event?.type : undefined;
    const sending = envelope && this.sendings.get(envelope);
    if (entry.kind === 'create') {
      recorder.note({ kind: 'create', by, from: current.activity, text, place: userPlace() });
    } else if (entry.kind === 'send') {
      const [message, place] = [this.sendings.size + 1, userPlace()];
      this.sendings.set(envelope!, { message, from: by, place });
      recorder.note({ kind: 'send', by, to: taskOf(target!), event, message, text, place });
    } else if (entry.kind === 'dequeue') {
      // Taking an event is the first thing that a turn does, and all that its own entry has to say.
      // For `receive`, the next entry has the line at which the action resumes.
      const place = cell!.job.inAction ? undefined : placeOf(cell!.machine!.actionFor(event!), sending?.place);
      recorder.amendStep({ kind: 'receive', event, text, ...sending, place });
    } else if (entry.kind === 'drop') recorder.note({ kind: 'receive', by, event, text, ...sending });
    else if (entry.kind === 'transition') {
      const place = placeOf(entry.how === 'pop' ? undefined : cell!.machine!.top.entry);
      const note = { kind: 'state', by, state: entry.to, event, text, place } as const;
      if (entry.how === 'start') recorder.amendStep(note);
      else recorder.note(note);
    } else if (entry.kind === 'halt') recorder.note({ kind: 'halt', by, text });
    else if (entry.kind === 'defer' || entry.kind === 'raise' || entry.kind === 'error') {
      recorder.note({ kind: 'call', by, event, text });
    }
  };
}

function placeOf(action: StateAction | undefined, otherwise?: Place): () => Place | undefined {
  return () => (action && placeOfAction(action)) ?? otherwise;
}

function taskOf(cell: Cell): Task {
  return (cell.lane as ControlledLane).task;
}

/** What an actor's next turn will do. It holds no payload and no id, so that a replay can compare it. */
export function nextTurn(cell: Cell): string {
  const { job, machine } = cell;
  if (cell.halting) return 'begins to halt';
  if (!cell.started) return 'starts';
  if (job.receiver !== null) return `looks at ${job.receiver.newTypes().join(' or ') || 'its inbox'}`;
  if (job.paused !== undefined) return 'goes on';
  const type = cell.inbox.first(machine!)?.event.type ?? (machine!.wantsDefault() ? DEFAULT_EVENT : undefined);
  return type === undefined ? 'finds its inbox empty' : `handles ${type}`;
}

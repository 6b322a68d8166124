import type { Cursor } from './cursor.js';
import { byId, html, hue, svg } from './dom.js';
import type { PageData, PageRow } from './page-data.js';
import { taskName } from './row-label.js';
import { type Seat, seatsOf } from './seating.js';
import { type Message, messagesOf } from './threads.js';

const MOST_IN_FLIGHT = 30;
/** Up to this many actors have room to show the last events that each took. */
const ROOMY = 8;

/** The actors with their states, and the messages between them, as they are at the cursor. */
export class Stage {
  private readonly frame = byId('stage');
  private readonly wires = svg('svg', { 'aria-hidden': 'true' });
  private readonly messages: Message[];
  private readonly seats: Map<number, Seat>;
  private readonly boxes = new Map<number, HTMLElement>();
  /** Kept from one row to the next, so that each glides. */
  private readonly flying = new Map<Message, HTMLElement>();
  private readonly states: string[];

  constructor(
    private readonly data: PageData,
    cursor: Cursor,
  ) {
    const messages = messagesOf(data.rows);
    this.seats = seatsOf(data, messages);
    this.messages = messages.filter(({ from, to }) => this.seats.has(from) && this.seats.has(to));
    this.states = [...new Set(data.rows.flatMap(({ state }) => state ?? []))];
    for (const [task, seat] of this.seats) this.boxes.set(task, placed(html('div', 'actor'), seat));
    this.frame.append(this.wires, ...this.boxes.values());
    this.frame.hidden = false;
    this.frame.classList.toggle(
      'small',
      [...this.seats.values()].every(({ y }) => Math.abs(y - 50) < 5),
    );
    this.frame.classList.toggle('roomy', this.seats.size <= ROOMY);
    cursor.onMove(() => {
      this.showActors(cursor.index);
      this.showMessages(cursor.index);
    });
  }

  private showActors(index: number): void {
    const { rows } = this.data;
    const pasts = new Map([...this.seats.keys()].map((task): [number, PageRow[]] => [task, []]));
    for (let at = 0; at <= index; at++) pasts.get(rows[at].task)?.push(rows[at]);
    for (const [task, box] of this.boxes) {
      const past = pasts.get(task)!;
      const [entered, halt, failure] = ['state', 'halt', 'failure'].map((kind) =>
        past.findLast((row) => row.kind === kind),
      );
      const latest = past.filter(({ kind }) => ['receive', 'log', 'wait', 'failure'].includes(kind));
      const state = halt ? 'halted' : entered?.state;
      const looks = [
        past.length === 0 && 'unborn',
        halt && 'halted',
        failure && 'failed',
        rows[index].task === task && 'active',
      ];
      box.className = ['actor', ...looks.filter(Boolean)].join(' ');
      const pill = state && html('span', `state ${hue(halt ? 0 : 1 + this.states.indexOf(state))}`, state);
      const lines =
        this.seats.size > ROOMY || this.seats.get(task)!.hub
          ? []
          : latest.slice(-2).map((row) => html('small', `kind-${row.kind}`, gist(row)));
      box.replaceChildren(html('div', '', taskName(this.data, task), pill), ...lines);
    }
  }

  private showMessages(index: number): void {
    const { flying } = this;
    const inFlight = this.messages
      .filter(({ sent, received = Infinity }) => sent <= index && index <= received)
      .slice(-MOST_IN_FLIGHT);
    for (const [message, pill] of flying) {
      if (inFlight.includes(message)) continue;
      pill.remove();
      flying.delete(message);
    }
    const wires = inFlight.map((message, position) => {
      const { from, to, sent, received = this.data.rows.length, event } = message;
      const [start, end] = [this.seats.get(from)!, this.seats.get(to)!];
      const label = `${event} → ${this.data.tasks[to].name}`;
      if (!flying.has(message)) flying.set(message, this.frame.appendChild(html('span', `letter ${hue(from)}`, label)));
      const share = 0.28 + (0.44 * (index - sent)) / (received - sent);
      const pill = placed(flying.get(message)!, {
        x: start.x + (end.x - start.x) * share,
        y: start.y + (end.y - start.y) * share,
      });
      // Messages on one wire take turns above and below it.
      const ahead = inFlight.slice(0, position).filter((other) => other.from === from && other.to === to).length;
      pill.style.marginTop = `${(from < to ? -1 : 1) * (10 + 19 * (ahead % 4)) + (from === to ? (start.hub ? 22 : 40) : 0)}px`;
      pill.classList.toggle('lit', index === sent || index === received);
      return svg('line', { class: hue(from), x1: `${start.x}%`, y1: `${start.y}%`, x2: `${end.x}%`, y2: `${end.y}%` });
    });
    this.wires.replaceChildren(...wires);
  }
}

/** Of `handles vote { term: 1 } from B`, the event and its payload. */
function gist({ kind, text, event = '' }: PageRow): string {
  if (kind !== 'receive' || !text.startsWith(`handles ${event}`)) return text;
  return `▸ ${text.slice('handles '.length).replace(/(?<=\}) from [^}]*$/, '')}`;
}

function placed(element: HTMLElement, { x, y }: Seat): HTMLElement {
  Object.assign(element.style, { left: `${x}%`, top: `${y}%` });
  return element;
}

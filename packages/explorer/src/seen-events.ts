import type { Candidates, Event } from '../../runtime/dist/index.js';

/** Finds the event that a decision names, at a cost that does not grow with the number of candidates. */
export class SeenEvents {
  private readonly byId = new Map<number, Event>();

  /** Call it at every pick. 0 names the natural event. Gives nothing if the event is not enabled. */
  named(id: number, candidates: Candidates): Event | undefined {
    const { byId } = this;
    for (const event of candidates.fresh) if (event.pending) byId.set(event.id, event);
    const event = id === 0 ? candidates.natural : byId.get(id);
    if (event === undefined || (id !== 0 && !candidates.isEnabled(event))) return undefined;
    byId.delete(event.id);
    return event;
  }
}

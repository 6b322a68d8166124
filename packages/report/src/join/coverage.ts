import type { MachineCoverage } from '../data.js';
import { addCounts, unite } from '../unite.js';

export function joinCoverage(first: MachineCoverage[] = [], second: MachineCoverage[] = []): MachineCoverage[] {
  return unite(
    [...first, ...second],
    ({ kind, type }) => [kind, type],
    (a, b) => ({
      ...a,
      states: unite([...a.states, ...b.states], ({ name }) => name, addCounts),
      events: unite([...a.events, ...b.events], ({ state, event }) => [state, event], addCounts),
      transitions: unite([...a.transitions, ...b.transitions], ({ from, event, to }) => [from, event, to], addCounts),
    }),
  );
}

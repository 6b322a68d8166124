import type { MachineCoverage } from '../data.js';
import { printable } from '../printable.js';
import { proseLines } from './prose.js';
import type { Pen } from './style.js';

/** For each machine type: how much of what it declares was reached, and what never was. */
export function coverageLines(coverage: MachineCoverage[], pen: Pen): string[] {
  if (coverage.length === 0) return [];
  return [`  ${pen.bold('Activity coverage')}`, ...coverage.flatMap((machine) => machineLines(machine, pen))];
}

function machineLines({ type, kind, states, transitions, events }: MachineCoverage, pen: Pen): string[] {
  const reached = Object.entries({ states, transitions, events })
    .filter(([, parts]) => parts.length > 0)
    .map(([noun, parts]) => `${parts.filter(({ count }) => count > 0).length}/${parts.length} ${noun}`);
  const never = <T extends { count: number }>(parts: T[], name: (part: T) => string): string[] =>
    parts.filter(({ count }) => count === 0).map(name);
  const missed = [
    ...never(states, ({ name }) => `state ${name}`),
    ...never(transitions, ({ from, event, to }) => `transition ${from} → ${to}${event && ` on ${event}`}`),
    ...never(events, ({ state, event }) => `event ${event} in ${state}`),
  ];
  return [
    `  ${printable(type)}${kind === 'monitor' ? ' (monitor)' : ''}: ${reached.join(', ')}`,
    ...(missed.length > 0 ? proseLines(`    ${pen.yellow('never reached')}  `, missed.join('\n'), pen) : []),
  ];
}

import { createHash } from 'node:crypto';
import type { BugKind, Place, Settings } from '../../runtime/dist/index.js';

export const TRACE_VERSION = 1;

/** All that a replay needs. docs/replay.md describes the format. */
export interface Trace {
  /** Relative to the folder in which the search ran. */
  file: string;
  /** That folder, relative to the one that holds the trace. Set when the trace is written to a file. */
  root?: string;
  test: string;
  /** For a trace from `check`: the command line of the test framework. */
  command?: string;
  args: Record<string, string>;
  bug: { kind: BugKind; message: string; place?: Place };
  found: { seed: number; iteration: number; strategy: string };
  settings: Settings;
  /** The test sets something up on first use, so one iteration in the natural order has to come first. */
  warmUp: boolean;
  /** Each decision that is not natural: its position among all decisions, and the event's id or the choice's value. */
  departures: [position: number, decision: number][];
  /** What each step was, from step 0: its label, `|`, and a letter for each choice made in it. Empty if unknown. */
  steps: string[];
}

/** A trace that cannot be used. The message is ready to print. */
export class TraceError extends Error {
  override name = 'TraceError';
}

type Stored = Omit<Trace, 'steps'> & { labels: string[]; steps: number[] };

/** Covers what decides the replay, so that damage is never taken for a change in the code. Names and paths may be edited. */
function checksumOf({ settings, warmUp, departures, labels, steps }: Stored): string {
  const sorted = (_key: string, value: unknown): unknown =>
    isRecord(value) ? Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)) : value;
  const text = JSON.stringify([settings, warmUp, departures, labels, steps], sorted);
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}

export function traceText(trace: Trace): string {
  const labels = new Map([...new Set(trace.steps)].map((label, index) => [label, index]));
  const { steps, ...rest } = trace;
  const stored: Stored = { ...rest, labels: [...labels.keys()], steps: steps.map((label) => labels.get(label)!) };
  const fields = Object.entries({
    format: 'heddle-trace',
    version: TRACE_VERSION,
    ...stored,
    checksum: checksumOf(stored),
  });
  const lines = fields
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `  "${key}": ${JSON.stringify(value)}`);
  return `{\n${lines.join(',\n')}\n}\n`;
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

const isText = (value: unknown): boolean => typeof value === 'string';

const FIELDS: Record<keyof Stored, (value: unknown) => boolean> = {
  file: isText,
  root: (value) => value === undefined || isText(value),
  test: isText,
  command: (value) => value === undefined || isText(value),
  args: (value) => isRecord(value) && Object.values(value).every(isText),
  bug: (value) => isRecord(value) && isText(value.kind) && isText(value.message),
  found: (value) =>
    isRecord(value) && Number.isFinite(value.seed) && Number.isInteger(value.iteration) && isText(value.strategy),
  settings: isRecord,
  warmUp: (value) => typeof value === 'boolean',
  departures: Array.isArray,
  labels: Array.isArray,
  steps: Array.isArray,
};

function parseJson(text: string, origin: string): unknown {
  if (text.trim() === '') throw new TraceError(`${origin} is empty, so it is no trace.`);
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = Number(/position (\d+)/.exec((error as Error).message)?.[1] ?? NaN);
    const cut = text.trimStart().startsWith('{') && !text.trimEnd().endsWith('\n}');
    const line = text.slice(0, Number.isNaN(position) ? undefined : position).split('\n').length;
    if (cut)
      throw new TraceError(
        `${origin}:${line}: the trace is cut short or damaged. Copy it again, or rerun heddle test.`,
      );
    throw new TraceError(
      `${origin}${Number.isNaN(position) ? '' : `:${line}`}: this is no valid JSON, so it is no trace or a damaged one.`,
    );
  }
}

/** `origin` names the text in errors. */
export function parseTrace(text: string, origin: string): Trace {
  const data = parseJson(text.replace(/^\uFEFF/, ''), origin);
  if (!isRecord(data) || data.format !== 'heddle-trace') throw new TraceError(`${origin} is not a Heddle trace.`);
  const damaged = (what: string): TraceError => new TraceError(`${origin}: the trace is damaged: ${what}.`);
  if (!Number.isInteger(data.version) || (data.version as number) < 1) throw damaged('"version" is missing or wrong');
  if ((data.version as number) > TRACE_VERSION) {
    throw new TraceError(
      `${origin} is a version ${data.version} trace, from a newer Heddle. This one reads up to version ${TRACE_VERSION}: upgrade it.`,
    );
  }
  for (const [name, isValid] of Object.entries(FIELDS))
    if (!isValid(data[name])) throw damaged(`"${name}" is missing or wrong`);
  const stored = data as unknown as Stored;
  if (data.checksum !== checksumOf(stored)) throw damaged('its settings or steps do not match its checksum');
  const { file, root, test, command, args, bug, found, settings, warmUp, departures, labels, steps } = stored;
  return {
    file,
    root,
    test,
    command,
    args,
    bug,
    found,
    settings,
    warmUp,
    departures,
    steps: steps.map((index) => labels[index]),
  };
}

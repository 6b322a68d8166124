import type { MachineCoverage } from './story.js';

/** What the iterations of one search share. None of it affects what a replay does. */
export class Session {
  /** What the test is called with. */
  context: unknown = undefined;
  /** Counts what has been learned about stand-ins. When it changes, the same decisions offer other choices. */
  lessons = 0;
  /** Wait for what Heddle does not control, rather than stop at it (`--no-repro`). */
  waitsForOutside = false;
  /** What becomes of `console` output when no story is recorded. With `drop`, no story holds it either. */
  output: 'capture' | 'drop' | 'show' = 'capture';
  /** A deadlock has been given real time to resolve itself, in vain. */
  deadlockConfirmed = false;
  /** Whether any rewritten code has run. */
  sawHooks = false;
  /** Whether `Promise.all` or one of its kin has been called in rewritten code. */
  sawJoin = false;
  /** Whether to count what machines and monitors reach (`--coverage activity`). */
  measuresCoverage = false;
  /** Set by whoever counts. */
  coverage: (() => MachineCoverage[]) | undefined = undefined;
  /** Listeners for uncaught errors that belong to a test framework or to Heddle, not to the code under test. */
  hostListeners: ReadonlySet<unknown> = new Set();
  /** Each is reported once with the test. */
  readonly warnings = new Set<string>();
  private readonly parts = new Map<unknown, unknown>();

  /** The session's one instance of `Part`, made on first use. For state that outlives an iteration. */
  part<T>(Part: new () => T): T {
    if (!this.parts.has(Part)) this.parts.set(Part, new Part());
    return this.parts.get(Part) as T;
  }
}

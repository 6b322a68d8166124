import {
  Activity,
  callSite,
  current,
  drawUntold,
  type Iteration,
  misuse,
  never,
  showCall,
  Timing,
  Turn,
  within,
} from '../../../runtime/dist/index.js';
import { findViolation, type ModelRun } from './checker.js';
import { type Call, type Invocation, perform } from './history.js';
import { type LinearizableOptions, type Specification, specificationOf } from './specification.js';
import { callerName, resultText, violationText } from './violation-text.js';

/**
 * Lets several callers make generated calls on one object at once. It is a `safety` bug if no sequential order of the
 * calls, on a model, explains their results. Call it in a test and return its promise: each iteration tries other
 * calls under another schedule, and the report has the fewest that fail.
 */
export function linearizable<T extends object>(options: LinearizableOptions<T>): Promise<void> {
  const refuse = (problem: string): never => {
    throw misuse(linearizable, new TypeError(`linearizable() ${problem}`));
  };
  const specification = specificationOf(options as LinearizableOptions<object>, refuse);
  const { iteration } = current;
  if (iteration === null) {
    return refuse('works only in a test that Heddle runs, as in `export const test = () => linearizable({ … })`.');
  }
  return new Trial(iteration, specification, callSite(linearizable)).run();
}

/** A call that is to be made. */
interface Slot extends Invocation {
  /** The parent of its choices and events, so that their keys stay the same when shrinking takes another call out. */
  activity: Activity;
}

/** One history: its calls, the running of them, and the verdict. */
class Trial {
  private readonly activity = new Activity(current.activity, null);
  private readonly history: Call[] = [];
  /** How many invocations and responses there have been. */
  private moments = 0;

  constructor(
    private readonly iteration: Iteration,
    private readonly specification: Specification,
    /** The stack of the user's call. */
    private readonly where: object,
  ) {}

  async run(): Promise<void> {
    const { iteration, specification, history } = this;
    const plan = drawUntold(iteration, () => this.plan());
    const object = await specification.create();
    await this.checkMethods(object, 'create');
    await Promise.all(plan.map((slots, caller) => this.makeCalls(object, slots, caller)));
    if (iteration.outcome !== null) return never();

    iteration.runsModel = true;
    const violation = await findViolation(history, () => this.freshModel(), specification.equal).finally(() => {
      iteration.runsModel = false;
    });
    if (violation !== undefined) await this.fail('safety', violationText(history, violation));
  }

  /** The calls of each caller that has any. The plainest choice for a slot is to leave it empty. */
  private plan(): Slot[][] {
    const { operations, callers, calls } = this.specification;
    const plan = Array.from({ length: callers }, (): Slot[] => []);
    for (let index = 0; index < callers * calls; index++) {
      const activity = new Activity(this.activity, null);
      within(activity, () => {
        const chosen = this.iteration.choose('input', operations.length + 1);
        if (chosen === 0) return;
        const [operation, given] = operations[chosen - 1];
        const slots = plan[index % callers];
        activity.task = slots[0]?.activity.task ?? activity.beginTask();
        const args = typeof given === 'function' ? given(index + 1) : given;
        if (!Array.isArray(args)) void this.misused(`The operation '${operation}' must give an array of arguments.`);
        else slots.push({ operation, args, activity });
      });
    }
    const busy = plan.filter((slots) => slots.length > 0);
    busy.forEach((slots, caller) => {
      const by = slots[0].activity;
      const text = (): string => `plans ${slots.map(({ operation, args }) => showCall(operation, args)).join(', ')}`;
      by.task.name = callerName(caller);
      this.iteration.recorder?.note({ kind: 'choice', by, text, departure: 'generated' });
    });
    return busy;
  }

  private async makeCalls(object: object, slots: Slot[], caller: number): Promise<void> {
    const { iteration, specification } = this;
    const { recorder } = iteration;
    for (const slot of slots) {
      const { operation, args, activity } = slot;
      const turn = new Turn(`${operation} is called`, () => `calls ${showCall(operation, args)}`);
      const event = within(activity, () => iteration.post(Timing.Ready, turn));
      event.task = activity.task;
      await turn.comes;
      const start = this.moments++;
      const result = await perform(object, slot);
      if (!iteration.owns(null)) return never();
      const uncertain = result.threw && Boolean(specification.uncertain?.(result.error));
      this.history.push({ caller, operation, args, start, end: this.moments++, result, uncertain });
      recorder?.note({ kind: 'resume', by: activity, text: `${showCall(operation, args)} ${resultText(result)}` });
    }
  }

  private async freshModel(): Promise<ModelRun> {
    const { iteration, specification } = this;
    // Only what has ended is taken off the step limit, so a model that never answers still reaches it.
    const offTheLimit = async <T>(work: () => T | Promise<T>): Promise<T> => {
      const { step } = iteration;
      const result = await work();
      iteration.modelSteps += iteration.step - step;
      // However many calls a check makes in one step, it is not polling.
      iteration.inlineCalls = 0;
      return result;
    };
    const model = await offTheLimit(specification.model ?? specification.create);
    await this.checkMethods(model, specification.model === undefined ? 'create' : 'model');
    return (call) => offTheLimit(() => perform(model, call));
  }

  private checkMethods(object: object, maker: 'create' | 'model'): Promise<never> | undefined {
    const methods = Object(object) as Record<string, unknown>;
    const missing = this.specification.operations.find(([name]) => typeof methods[name] !== 'function');
    return missing && this.misused(`What \`${maker}\` has made has no method '${missing[0]}'.`);
  }

  private misused(problem: string): Promise<never> {
    return this.fail('exception', `linearizable(): ${problem}`);
  }

  private fail(kind: 'safety' | 'exception', message: string): Promise<never> {
    within(this.activity.parent!, () => this.iteration.fail(kind, message, this.where));
    return never();
  }
}

import type { BugReport, TestReport } from '../../report/dist/index.js';
import {
  drive,
  type Iteration,
  pendingRealTimers,
  Random,
  real,
  Recorder,
  type Run,
  type Scheduler,
  type Session,
  type Settings,
} from '../../runtime/dist/index.js';
import { bugReport, emptyReport, uncontrolledError } from './bug-report.js';
import { departuresOf } from './follower.js';
import { install } from './install.js';
import { investigate } from './investigation.js';
import { Limits } from './limits.js';
import { DEFAULTS, type SearchOptions } from './options.js';
import { Schedule } from './schedule.js';
import { Statistics } from './statistics.js';
import { type Member, membersOf } from './strategies/catalog.js';
import { NATURAL } from './strategies/natural.js';
import { runIteration, sessionFor, type Subject, waitFor } from './subject.js';
import { warningsOf } from './warnings.js';

const PROGRESS_MS = 100;
/** With `--explore`, further bugs are counted but not told. */
const MOST_BUGS = 10;
/** A test may be woken from outside this often by work that its modules began once, as they loaded. */
const MOST_WARM_UPS = 2;

/** Explores the schedules of one test. The options must be valid. */
export function search(subject: Subject, options: SearchOptions = {}): Promise<TestReport> {
  install();
  return drive(new Search(subject, options).run());
}

export function randomSeed(): number {
  return Math.floor(Math.random() * 1e9);
}

class Search {
  private readonly report: TestReport;
  private readonly session: Session;
  private readonly random: Random;
  private readonly schedule: Schedule;
  private readonly statistics = new Statistics();
  private readonly limits: Limits;
  private readonly members: Member[];
  private readonly budget: number;
  /** The identities of the bugs that have been reported. */
  private readonly known = new Set<string>();
  /** The settings of the first iteration, if it passed. */
  private passing: Settings | undefined;
  private warmUps = 0;
  private oneSchedule = false;
  /** Moves forward by the time that goes into anything but the search. */
  private started = 0;
  private nextProgress = PROGRESS_MS;

  constructor(
    private readonly subject: Subject,
    private readonly options: SearchOptions,
  ) {
    const { seed = randomSeed(), strategy = DEFAULTS.strategy, strategyValue: value } = options;
    this.report = emptyReport(subject, seed, strategy);
    this.session = sessionFor(subject);
    this.session.waitsForOutside = options.repro === false;
    this.session.measuresCoverage = options.coverage !== undefined;
    this.random = new Random(seed);
    this.schedule = new Schedule(this.random);
    this.limits = new Limits(options, this.statistics);
    const part = subject.part ?? { index: 0, count: 1 };
    this.members = membersOf(strategy, { random: this.random, history: this.statistics, value, part });
    this.budget = options.iterations ?? (options.timeout === undefined ? DEFAULTS.iterations : Infinity);
  }

  *run(): Run<TestReport> {
    const { subject, session, statistics, schedule, members, report } = this;
    yield* waitFor(pendingRealTimers());
    this.started = real.now();
    // Enumeration needs the same decisions to lead to the same place, so its random values stay as they are.
    const enumerates = members[0].strategy.end !== undefined;
    const fixedEntropy = this.random.bits() >>> 1;

    for (let turn = subject.part?.index ?? 0, more = true; more && this.hasBudget();) {
      const natural = statistics.iterations === 0;
      const { name, strategy, fairness } = members[natural ? 0 : turn++ % members.length];
      const settings = this.limits.settings(
        natural ? 'always' : fairness,
        enumerates ? fixedEntropy : this.random.bits() >>> 1,
      );
      strategy.begin();
      schedule.begin(
        natural && !enumerates ? NATURAL : strategy,
        !natural && fairness === 'at-last' ? settings.fairFrom! : Infinity,
      );
      // What cannot be replayed has to be recorded as it happens.
      const iteration = yield* runIteration(
        subject,
        session,
        settings,
        schedule,
        session.waitsForOutside ? new Recorder() : null,
      );

      if (iteration.outcome === 'uncontrolled') {
        const problem = iteration.outside.problem!;
        if (problem.api === undefined && ++this.warmUps <= MOST_WARM_UPS) continue;
        report.error = uncontrolledError(problem, subject);
        break;
      }
      if (natural && this.limits.mayBeTooShortFor(iteration) && (yield* this.provesLong(iteration))) continue;
      if (iteration.outcome !== 'discarded' || natural) statistics.add(iteration, schedule);
      if (natural) more = this.learnFromNatural(iteration) && !(yield* this.provesSequential(iteration));
      const progress = strategy.end?.(iteration) ?? 'more';
      if (progress !== 'more') [more, report.exhausted] = [false, progress === 'exhausted'];
      if (
        iteration.bug !== null &&
        (yield* this.reportBug(iteration, natural ? 'natural' : name)) &&
        !this.options.explore
      )
        break;
    }
    return this.finish();
  }

  private hasBudget(): boolean {
    const { subject, statistics, options } = this;
    if (statistics.iterations >= this.budget || subject.signal?.aborted) return false;
    if (options.timeout === undefined && subject.onProgress === undefined) return true;
    const ms = real.now() - this.started;
    const timeUsed = ms / (1000 * (options.timeout ?? Infinity));
    if (ms >= this.nextProgress) {
      this.nextProgress = ms + PROGRESS_MS;
      const { iterations, buggyIterations, distinct } = statistics;
      const done = Math.min(1, Math.max(timeUsed, iterations / this.budget));
      subject.onProgress?.({
        iterations,
        buggyIterations,
        distinctSchedules: distinct.count,
        seconds: ms / 1000,
        done,
      });
    }
    return timeUsed < 1 || statistics.iterations === 0;
  }

  /** Returns whether there is any point in a second iteration. */
  private learnFromNatural(iteration: Iteration): boolean {
    const { schedule, options } = this;
    this.limits.learnFrom(iteration);
    if (iteration.outcome === 'passed') this.passing = iteration.settings;
    // The first iteration may differ from the rest by what it sets up, so any wait for the outside counts as open.
    this.oneSchedule = schedule.picks + schedule.openChoices === 0 && !this.session.waitsForOutside;
    if (!this.oneSchedule) return true;
    this.report.exhausted = !iteration.hitStepLimit && !iteration.cutLeftovers && iteration.usedEntropy === null;
    if (this.subject.onceIfOneSchedule) return false;
    return options.iterations !== undefined || options.timeout !== undefined || iteration.usedEntropy !== null;
  }

  /** Runs the natural order again, up to the step limit. If it ends well after all, the limits learn its length. */
  private *provesLong({ settings, step }: Iteration): Run<boolean> {
    const patient = { ...settings, livenessThreshold: Infinity };
    const whole = yield* runIteration(this.subject, this.session, patient, NATURAL);
    if (whole.outcome !== 'passed' || whole.step < step || whole.step >= whole.stepLimit) return false;
    this.limits.learnFrom(whole);
    return true;
  }

  /** A test that only awaits stand-ins, one after another, has choices but no order to vary. Delaying them all shows that. */
  private *provesSequential(natural: Iteration): Run<boolean> {
    const { subject, session, statistics } = this;
    if (!subject.onceIfOneSchedule || natural.outcome !== 'passed' || statistics.varied > 0 || session.waitsForOutside)
      return false;
    let others = 0;
    const allSlow: Scheduler = {
      pick: ({ natural: event }) => (others++, event),
      choose: (kind, count) => (kind === 'start' || kind === 'result' ? count - 1 : (others++, 0)),
    };

    const { outcome } = yield* runIteration(subject, session, natural.settings, allSlow);
    return (this.oneSchedule = outcome === 'passed' && others === 0);
  }

  /** Returns whether the bug is real. */
  private *reportBug(iteration: Iteration, strategy: string): Run<boolean> {
    const { subject, session, report, statistics } = this;
    const { identity } = iteration.bug!;
    if (this.known.has(identity) || this.known.size === MOST_BUGS) return true;
    subject.onBugSeen?.();
    const paused = real.now();
    const { measuresCoverage, output } = session;
    const { decisions } = this.schedule;
    const found = { seed: report.seed, iteration: statistics.iterations, strategy };
    session.measuresCoverage = false;
    if (output === 'show') session.output = 'capture';

    let bug: BugReport | undefined;
    if (iteration.recorder === null) {
      const random = new Random(report.seed, found.iteration);
      const shrink = this.options.shrink ?? true;
      const seen = { passing: this.passing, longestPassing: statistics.longestPassing };
      bug = yield* investigate({ subject, session, random, iteration, decisions, found, ...seen, shrink });
    } else {
      const { recorder, slowed } = iteration;
      bug = bugReport({ bug: iteration.bug!, recorder, slowed, departures: departuresOf(decisions).length, found });
    }

    Object.assign(session, { measuresCoverage, output });
    this.started += real.now() - paused;
    if (bug === undefined) statistics.buggyIterations--;
    else {
      this.known.add(identity);
      report.bugs.push(bug);
    }
    return bug !== undefined;
  }

  private finish(): TestReport {
    const { report, session, statistics, subject } = this;
    Object.assign(report, statistics.figures());
    report.seconds = Math.round((real.now() - this.started) * 1000) / 1e6;
    if (statistics.distinct.count > 1 && this.oneSchedule) report.exhausted = this.oneSchedule = false;
    if (this.options.coverage !== undefined) report.coverage = session.coverage?.() ?? [];
    if (report.bugs.some((bug) => bug.repeats)) report.status = 'failed';
    else {
      if (report.bugs.length > 0) report.error = { kind: 'unrepeatable', message: UNREPEATABLE };
      if (report.error !== undefined) report.status = 'error';
    }
    report.warnings = [
      ...session.warnings,
      ...warningsOf({ report, statistics, session, subject, oneSchedule: this.oneSchedule }),
    ];
    if (report.status === 'failed' && report.error !== undefined) {
      report.warnings.push(report.error.message);
      report.error = undefined;
    }
    return report;
  }
}

const UNREPEATABLE =
  'The failure did not repeat when its schedule was replayed. The usual cause is state that one iteration leaves in a ' +
  'module, or on disk, for the next: create it inside the test, or reset it there.';

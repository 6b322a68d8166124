import type { BugReport, Place, Report, TestReport } from './data.js';
import * as phrases from './phrases.js';
import { printableLines } from './printable.js';
import { replayCommand } from './replay-command.js';

/** Workflow commands that put each bug, error and warning on its line in a pull request. Each ends in a line break. */
export function githubAnnotations({ tests, errors = [] }: Report): string {
  const commands = tests.flatMap((test) => {
    const title = phrases.testTitle(test);
    const own = { title, file: test.file };
    return [
      ...test.bugs.map((bug) => {
        const place = placeOf(bug);
        const properties = {
          title: `${title}: ${phrases.kindText(bug)}`,
          file: place?.file ?? test.file,
          line: place?.line,
        };
        return command('error', properties, explanation(test, bug));
      }),
      ...(test.error ? [command('error', own, test.error.message)] : []),
      ...test.warnings.map((warning) => command('warning', own, warning)),
    ];
  });
  return [...commands, ...errors.map((error) => command('error', { title: 'Heddle' }, error))].join('');
}

/** A line that is in the repository, since GitHub can show no other. */
function placeOf(bug: BugReport): Place | undefined {
  const others = [...phrases.tellingWaits(bug), ...bug.story.entries.filter(phrases.isCause)];
  return [bug.place, ...bug.stack, ...others.map(({ place }) => place)].find(
    (place) => place !== undefined && !place.file.includes('node_modules/'),
  );
}

function explanation(test: TestReport, bug: BugReport): string {
  const { name, meaning } = phrases.grade(bug);
  const replay = replayCommand(test, bug);
  const notes = [`Grade: ${name}. ${meaning}`, !bug.repeats && phrases.NOT_REPEATED, replay && `Replay: ${replay}`];
  return [phrases.messageText(bug), '', ...notes.filter(Boolean)].join('\n');
}

function command(name: string, properties: Record<string, string | number | undefined>, message: string): string {
  const escape = (text: string, special: RegExp): string =>
    printableLines(text).join('\n').replace(special, encodeURIComponent);
  const pairs = Object.entries(properties).flatMap(([key, value]) =>
    value ? [`${key}=${escape(String(value), /[%\n:,]/g)}`] : [],
  );
  return `::${name} ${pairs.join(',')}::${escape(message, /[%\n]/g)}\n`;
}

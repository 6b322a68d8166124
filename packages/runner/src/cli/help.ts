import type { Option } from '../../../explorer/dist/index.js';
import { type CommandName, COMMANDS, flagOf } from './commands.js';

const EXIT_CODES =
  'Exit codes: 0 no bug; 1 a bug was found or replayed; 2 wrong usage, or a file that cannot be read or loaded; ' +
  '3 uncontrolled nondeterminism, or a replay that left its trace.';

function describe({ description, whenOff, enum: choices = [], default: usual }: Option): string {
  const among = choices.length > 1 ? `: ${choices.join(', ')}` : '';
  return whenOff ?? `${description}${among}${usual === undefined ? '' : ` (default: ${usual})`}`;
}

/** The help for one command, or for all. */
export async function helpText(name: CommandName | undefined, width: number): Promise<string> {
  const { default: yargs } = await import('yargs');
  const page = yargs([]).scriptName('heddle').locale('en').wrap(Math.min(width, 110));
  if (name === undefined) {
    page.usage('Finds concurrency bugs in Node.js code and replays them.\n\nheddle <command> [options]');
    for (const [each, { operands, summary }] of Object.entries(COMMANDS)) page.command(`${each} ${operands}`, summary);
    return page.epilogue(`heddle <command> --help shows a command's options.\n\n${EXIT_CODES}`).getHelp();
  }
  const { operands, summary, groups, examples } = COMMANDS[name];
  page.usage(`heddle ${name} ${operands} [options]\n\n${summary}.`).help(false).version(false);
  for (const [heading, table] of Object.entries(groups)) {
    for (const [key, option] of Object.entries<Option>(table)) {
      const settings = { alias: option.alias, description: describe(option), group: `${heading}:` };
      const takes = option.value === undefined ? '' : ` ${option.value}${option.type === 'array' ? '...' : ''}`;
      page.option(flagOf(key, table).slice(2) + takes, settings);
    }
  }
  for (const [command, meaning] of examples) page.example(`heddle ${command}`, meaning);
  return page.epilogue(EXIT_CODES).getHelp();
}

import { didYouMean, TraceError, UsageError } from '../../../explorer/dist/index.js';
import { RewriteError } from '../../../rewriter/dist/index.js';
import { exitProcess } from '../guard.js';
import { type CommandName, COMMANDS } from './commands.js';
import { parseFlags } from './flags.js';
import { Terminal } from './terminal.js';

/** What each command's file exports as `run`. It gives the exit code. */
type Handler = (operands: string[], flags: object, terminal: Terminal) => number | Promise<number>;

function commandNamed(word: string): CommandName {
  if (Object.hasOwn(COMMANDS, word)) return word as CommandName;
  const names = Object.keys(COMMANDS);
  if (word.startsWith('-')) throw new UsageError(`The command comes before ${word}: one of ${names.join(', ')}.`);
  const hint = /[./*]/.test(word) ? ` Did you mean heddle test ${word}?` : didYouMean(word, names);
  throw new UsageError(`Unknown command ${word}.${hint}`);
}

async function dispatch(words: string[], switches: string[], terminal: Terminal): Promise<number> {
  if (switches.includes('--version') || words[0] === '-v') {
    terminal.say(require('../../../../package.json').version);
    return 0;
  }
  if (words.length === 0 || words[0] === 'help' || switches.includes('--help') || switches.includes('-h')) {
    const { helpText } = require('./help.js') as typeof import('./help.js');
    const [topic] = words.slice(words[0] === 'help' ? 1 : 0).filter((word) => !word.startsWith('-'));
    terminal.say(await helpText(topic === undefined ? undefined : commandNamed(topic), terminal.style.width));
    return words.length === 0 ? 2 : 0;
  }
  const command = commandNamed(words[0]);
  const { operands, flags } = parseFlags(command, words.slice(1));
  terminal.options = flags;
  const { run } = require(`./${command}.js`) as { run: Handler };
  return run(operands, flags, terminal);
}

export async function main(words: string[]): Promise<never> {
  const switches = words.includes('--') ? words.slice(0, words.indexOf('--')) : words;
  const terminal = new Terminal(
    /^--json(=true)?$/.test(switches.findLast((word) => /^--(no-)?json\b/.test(word)) ?? ''),
  );
  const code = await dispatch(words, switches, terminal).catch((error: Error) => {
    const isExpected = error instanceof UsageError || error instanceof TraceError || error instanceof RewriteError;
    return terminal.refuse(
      isExpected ? error.message : `Heddle itself has failed. Please report this:\n${error.stack}`,
    );
  });
  return exitProcess(code);
}

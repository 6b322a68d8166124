import { dirname, isAbsolute, relative, sep } from 'node:path';
import { shellWord } from '../../../report/dist/index.js';
import type { Framework } from './host.js';

const NODE_FLAGS = ['--import', '--require', '-r', '--loader', '--experimental-loader', '--conditions', '--env-file'];

const EXPERIMENT = /^--experimental-(?:vm-modules|test-module-mocks|strip-types|transform-types|sqlite)$/;

/** How each framework is started, and those of its flags that take a value and decide how a test file loads. */
const COMMANDS: Record<Framework, { start: string[]; flags: string[] }> = {
  jest: { start: ['npx', 'jest'], flags: ['--config', '-c', '--rootDir', '--env'] },
  vitest: { start: ['npx', 'vitest', 'run'], flags: [] },
  mocha: { start: ['npx', 'mocha'], flags: [...NODE_FLAGS, '--config', '--ui', '-u', '--file'] },
  node: { start: ['node'], flags: NODE_FLAGS },
};

/** As reports name a file: relative to the working directory, with forward slashes. */
export function projectPath(path: string): string {
  return (isAbsolute(path) ? relative(process.cwd(), path) : path).split(sep).join('/');
}

/** The given flags among `words`, each with its value and without repeats. */
function flagsAmong(words: string[], flags: string[], framework: Framework): string[] {
  const pairs = words.flatMap((word, index) => {
    const [, flag, value = words[index + 1]] = /^([^=]*)(?:=(.*))?$/s.exec(word)!;
    // Mocha hands a flag of Node's on with its value only in this form.
    const joint = framework === 'mocha' && flag.startsWith('--') && flag !== '--require' ? '=' : ' ';
    const isDefault = flag === '--ui' && value === 'bdd';
    return flags.includes(flag) && value !== undefined && !isDefault ? [`${flag}${joint}${shellWord(value)}`] : [];
  });
  return [...new Set(pairs)];
}

/** The npm script that started this run, if it is one plain call of the framework. It may hold flags that we cannot see. */
function npmScript(framework: Framework): string | undefined {
  const { npm_lifecycle_event: name, npm_lifecycle_script: script = '', npm_package_json: manifest = '' } = process.env;
  if (name === undefined || name === 'npx' || framework === 'node' || dirname(manifest) !== process.cwd()) return;
  if (!new RegExp(`\\b${framework}\\b`).test(script) || /[&|;<>]/.test(script)) return;
  return name === 'test' ? 'npm test --' : `npm run ${shellWord(name)} --`;
}

/** The command line that runs `file` again as it is being run now. `given` holds flags that the process does not show. */
export function hostCommand(framework: Framework, file: string, given: string[] = []): string {
  const { start, flags } = COMMANDS[framework];
  const path = projectPath(file).replace(/^-/, './-');
  // Jest reads a bare path as a regular expression.
  const target = [...(framework === 'jest' && /[^\w/.-]/.test(path) ? ['--runTestsByPath'] : []), shellWord(path)];
  const nodeWords = [...(process.env.NODE_OPTIONS ?? '').split(/\s+/).filter(isOurs), ...process.execArgv];
  const words = [...nodeWords, ...(framework === 'node' ? [] : process.argv.slice(2)), ...given];
  const script = npmScript(framework);
  if (script !== undefined)
    return [script, ...flagsAmong(words, ['--require'], framework).filter(isNew), ...target].join(' ');
  const experiments = [...new Set(nodeWords.filter((word) => EXPERIMENT.test(word)))];
  // npx cannot pass flags to Node, and Jest needs one to run ES modules.
  const launch =
    framework === 'node'
      ? [...start, ...experiments]
      : framework === 'jest' && experiments.length > 0
        ? ['node', ...experiments, 'node_modules/jest/bin/jest.js']
        : start;
  return [...launch, ...flagsAmong(words, flags, framework), ...target].join(' ');
}

/** NODE_OPTIONS may have been set for this one command. It also holds what an editor has put there, which is left out. */
function isOurs(word: string, index: number, words: string[]): boolean {
  return EXPERIMENT.test(word) || /(^|=)heddle\//.test(word) || /^heddle\//.test(words[index + 1] ?? '');
}

function isNew(flag: string): boolean {
  return flag.includes('heddle/') && !process.env.npm_lifecycle_script!.includes(flag.split(' ')[1]);
}

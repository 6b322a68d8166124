import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { heddle, node, project, root } from './support/project.mjs';
import { checkSample } from './support/sample.mjs';

const SAMPLES = {
  'ping-pong': [/answered by the pongs of rounds 1 and 1/, /50 ms timer for timeout fires/],
  raft: [/Term \d+ has two leaders/, /goes to 'leader'/],
  'failure-detector': [/node \d is evicted a second time/, /before ping is handled in node \d/],
  'robot-failover': [/liveness violated/, /EveryOrderIsServed is stuck in 'waiting'/, /navigator 1/],
};

function filesOf(name) {
  const folder = join(root, 'fixtures/samples', name);
  const names = readdirSync(folder).filter((file) => file.endsWith('.ts'));
  return Object.fromEntries(names.map((file) => [`${name}/${file}`, readFileSync(join(folder, file), 'utf8')]));
}

describe('the samples of actors', () => {
  for (const [name, phrases] of Object.entries(SAMPLES)) {
    it(`${name}: buggy is found and replays, and fixed is silent`, async () => {
      const bug = await checkSample(project(filesOf(name)), `${name}/test.ts`, phrases);
      if (name !== 'raft') return;
      const { place } = bug.story.entries.findLast(({ kind }) => kind === 'receive');
      assert.match(filesOf(name)['raft/test.ts'].split('\n')[place.line - 1], /^ +vote: \(/);
    });
  }

  it('compile, as no wrong event, payload or state does, and ping-pong then runs on plain Node', async () => {
    const files = Object.assign({}, ...Object.keys(SAMPLES).map(filesOf));
    files['types.ts'] = readFileSync(join(root, 'fixtures/types/actors.ts'), 'utf8');
    const cwd = project(files);
    mkdirSync(join(cwd, 'node_modules'));
    symlinkSync(root, join(cwd, 'node_modules/heddle'), 'junction');
    const flags = '--strict --skipLibCheck --module node20 --target es2023 --lib es2023 --types node --typeRoots';
    const tsc = [join(root, 'node_modules/typescript/bin/tsc'), ...flags.split(' '), join(root, 'node_modules/@types')];
    const compiled = await node([...tsc, ...Object.keys(files)], { cwd });
    assert.deepEqual([compiled.code, compiled.output], [0, '']);
    const { code, stdout } = await node(['ping-pong/main.js'], { cwd });
    assert.equal(code, 0);
    assert.match(stdout, /Server\(1\) handles ping \{ round: 3.*Answered: 1, 2, 3\nClient\(2\) halts\n/s);
  });

  it('count coverage over workers, and list what was never reached', async () => {
    const cwd = project({
      'door.mjs': `
        import { StateMachine, withActors } from 'heddle/actors';
        import { chance } from 'heddle/runtime';
        class Door extends StateMachine {
          states = {
            shut: { start: true, on: { open: { goto: 'open' }, lock: { goto: 'locked' }, close: 'defer' } },
            open: { on: { close: () => this.goto('shut') } },
            locked: {},
          };
        }
        export const test = withActors((runtime) => {
          const door = runtime.create(Door);
          for (const type of chance() ? ['open', 'close'] : ['close', 'open']) runtime.send(door, { type });
        });`,
    });
    const args = ['test', 'door.mjs', '-i', '40', '--parallel', '2', '--coverage', 'activity', '--json'];
    const [{ iterations, coverage }] = (await heddle(args, { cwd })).json.tests;
    const rows = (part) => coverage[0][part].map((row) => Object.values(row).join(' ')).sort();
    assert.equal(iterations, 40);
    assert.deepEqual(rows('states'), ['locked 0', 'open 40', 'shut 80']);
    assert.deepEqual(rows('transitions'), ['open close shut 40', 'shut lock locked 0', 'shut open open 40']);
    assert.deepEqual(
      rows('events').filter((row) => row.endsWith(' 0')),
      ['shut lock 0'],
    );
  });
});

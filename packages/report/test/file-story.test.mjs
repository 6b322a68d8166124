import assert from 'node:assert/strict';
import { heddle, project, root } from '../../../test/support/project.mjs';

describe('the story of a race on disk', () => {
  it('shows both reads and both renames, and leaves the routine steps out', async () => {
    const args = ['test', 'fixtures/samples/file-store/test.ts', '-m', 'buggy', '--seed', '1', '--out-dir', project()];
    const { stdout } = await heddle(args, { cwd: root, env: { COLUMNS: '160' } });
    const story = stdout.slice(stdout.indexOf('  step  '));
    assert.equal(story.match(/rename \S+ to settings\.json takes effect/g).length, 2);
    assert.ok(story.match(/read settings\.json takes effect/g).length >= 2);
    assert.doesNotMatch(story, /close \S+ takes effect/);
  });
});

import assert from 'node:assert/strict';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { launch } from '../../../fixtures/browser/launch.mjs';
import { project } from '../../../test/support/project.mjs';
import { bugFiles } from '../dist/index.js';
import { findBugs, fixture } from './support/real.mjs';
import { AWKWARD, AWKWARD_SHOWN, bugOf, longBug, storyOf, testOf, testWithText } from './support/reports.mjs';

describe("a bug's page, in a browser", () => {
  let browser;
  let page;
  let found;
  let complaints;

  before(async () => {
    const files = {
      'race.mjs': fixture('corpus/patterns/cache-aside.mjs'),
      'deadlock.mjs': fixture('corpus/patterns/lock-order.mjs'),
      'raft.ts': fixture('samples/raft/test.ts'),
    };
    browser = await launch();
    found = await findBugs(files);
    page = await browser.newPage();
    page.on('console', (message) => complaints.push(message.text()));
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on('request', (request) => request.isNavigationRequest() || complaints.push(request.url()));
  });
  after(() => browser?.close());
  beforeEach(() => (complaints = []));
  afterEach(() => assert.deepEqual(complaints, []));

  const open = (file) => page.goto(pathToFileURL(found.path(file, '.html')).href);
  const textOf = (selector) => page.locator(selector).first().innerText();
  const textsOf = (selector) => page.locator(selector).allTextContents();
  const position = async () => Number(await page.inputValue('#slider'));

  function openData(test) {
    const files = bugFiles(test, test.bugs[0], { traceAnalysis: false, actorGraph: false });
    const folder = project({ 'bug.html': files.find(({ suffix }) => suffix === '.html').content });
    return page.goto(pathToFileURL(join(folder, 'bug.html')).href);
  }

  it('tops a race with what failed, its grade, the racing lines and the replay command', async () => {
    await open('race.mjs');
    assert.match(await textOf('#failure'), /10 !== 12[^]*assert\.equal\(await read\(\), 12\)/);
    assert.match(await textOf('#cause'), /if slow[^]*cache\.delete\('price'\)[^]*cache\.set\('price', value\)/);
    assert.equal(await textOf('#command'), 'heddle replay .heddle/race/buggy.trace');
    assert.match((await textsOf('#lane-names .task')).join(), /^test,write\(.*\),read\(\)$/);
  });

  it("moves through a race by keys and clicks, and shows each step's source line", async () => {
    await open('race.mjs');
    const { entries } = found.bug('race.mjs').story;
    assert.equal(
      await position(),
      entries.findIndex((entry) => entry.departure),
    );
    await page.focus('#timeline');
    await page.keyboard.press('Home');
    for (const { place } of entries) {
      assert.equal(await page.getAttribute('#detail .here', 'data-line'), String(place.line));
      await page.keyboard.press('ArrowDown');
    }
    await page.keyboard.press('ArrowLeft');
    assert.equal(await position(), entries.length - 2);
    await page.click('#timeline .departure >> nth=1');
    assert.equal(await textOf('#detail .here'), "  const value = await db.get('price');");
    await page.click('#cause button');
    assert.match(await textOf('#timeline [aria-selected=true]'), /db\.set/);
    await page.keyboard.press('d');
    assert.match(await textOf('#timeline [aria-selected=true]'), /db\.get/);
  });

  it('marks what moved between the natural order and the failing one', async () => {
    await open('race.mjs');
    const moved = await textsOf('#comparison .moved');
    assert.equal(moved.length, 2);
    for (const text of moved) assert.match(text, /db\.(set|get)\('price'/);
    assert.equal(await page.locator('#comparison path.move').count(), 1);
    assert.match((await textsOf('#comparison .sides')).at(-1), /10 !== 12.*no failure/);
  });

  it('shows who waits for whom in a deadlock, and where each wait begins', async () => {
    await open('deadlock.mjs');
    const boxes = await textsOf('#waits svg text.name');
    assert.equal(boxes.filter((name) => name.startsWith('transfer(')).length, 2);
    assert.equal(boxes.filter((name) => name === 'locks[second].acquire()').length, 2);
    await page.click('#timeline .kind-wait:has-text("locks[second]")');
    assert.equal(await page.getAttribute('#detail .here', 'data-line'), '26');
    await page.keyboard.press('End');
    assert.match(await textOf('#detail'), /deadlock/);
  });

  it('gives a crowd that waits at one line one box', async () => {
    const { story } = longBug({ tasks: 50, steps: 50 });
    const on = story.tasks.slice(1).map(({ id }) => id);
    story.waits = [
      { task: 0, text: 'all', since: 0, on },
      ...on.map((task) => ({ task, text: 'lock()', since: 1, on: [] })),
    ];
    await openData(testOf({ bugs: [bugOf({ kind: 'deadlock', story })] }));
    const boxes = await textsOf('#waits svg text.name');
    assert.deepEqual(boxes.sort(), ['lock()', 'processTheNextOrder() #1, #2, #3, #4 and 46 more', 'test']);
  });

  it('plays Raft: five servers vote, and two become leader', async () => {
    await page.clock.install();
    await open('raft.ts');
    const roles = async () =>
      (await textsOf('#stage .state')).filter((state) => /follower|candidate|leader/.test(state));
    const last = await position();
    await page.clock.pauseAt(Date.now() + 3_600_000);
    await page.click('#play');
    assert.deepEqual([await position(), await roles()], [0, []]);

    await page.clock.runFor(1000);
    await page.click('#play:text("Pause")');
    const paused = await position();
    await page.clock.runFor(1000);
    assert.ok(paused > 0 && paused < last);
    assert.equal(await position(), paused);

    const vote = found.bug('raft.ts').story.entries.findIndex(({ kind, event }) => kind === 'send' && event === 'vote');
    await page.fill('#slider', String(vote));
    assert.match((await textsOf('#stage .letter.lit')).join(), /^vote → \w+$/);
    assert.ok((await roles()).includes('candidate') && !(await roles()).includes('leader'));
    assert.ok((await page.locator('#timeline .arrow.send').count()) > 0);

    await page.keyboard.press('p');
    await page.clock.runFor(600 * last);
    assert.deepEqual([await position(), await textOf('#play'), (await roles()).length], [last, 'Play', 5]);
    assert.equal((await roles()).filter((role) => role === 'leader').length, 2);
    await page.clock.resume();
  });

  it('follows the light or dark setting', async () => {
    await open('race.mjs');
    const brightness = async (colorScheme) => {
      await page.emulateMedia({ colorScheme });
      const { color, backgroundColor } = await page.locator('body').evaluate((body) => {
        const { color, backgroundColor } = body.ownerDocument.defaultView.getComputedStyle(body);
        return { color, backgroundColor };
      });
      return [color, backgroundColor].map((rgb) => (Number(/\d+/.exec(rgb)) > 128 ? 'bright' : 'dim'));
    };
    assert.deepEqual(await brightness('dark'), ['bright', 'dim']);
    assert.deepEqual(await brightness('light'), ['dim', 'bright']);
  });

  it('holds only the rows in sight of 10,000 steps among 500 tasks, and reaches them all', async () => {
    await openData(testOf({ bugs: [longBug({ tasks: 500, steps: 10_000 })] }));
    assert.match(await textOf('#timeline [aria-selected=true]'), /sleep 5001 ends/);
    assert.ok((await page.locator('body *').count()) < 3000);
    await page.locator('#timeline').evaluate((list) => list.scrollTo(0, list.scrollHeight));
    await page.click('#timeline .kind-failure');
    assert.equal(await textOf('#position'), 'step 10000 of 10000');
  });

  it('shows markup and control characters as text', async () => {
    await openData(testWithText(AWKWARD));
    assert.equal(await page.locator('img').count(), 0);
    for (const part of [
      'h1',
      '.message',
      '#cause',
      '#waits .here',
      '#stage',
      '#timeline',
      '#detail .here',
      '#comparison',
    ]) {
      assert.ok((await textsOf(part))[0].includes(AWKWARD_SHOWN), part);
    }
  });

  it('does without source, a story or a trace', async () => {
    await openData(testOf({ bugs: [bugOf({ sources: {} })] }));
    assert.match(await textOf('#detail'), /db\.get\(\) takes effect[^]*src\/cache\.mjs:19$/);
    await openData(testOf({ bugs: [bugOf({ story: storyOf(['test'], []), trace: undefined, repeats: false })] }));
    assert.match(await textOf('#failure'), /Expected 12, got 10[^]*did not repeat/);
  });
});

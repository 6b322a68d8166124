import { createHash } from 'node:crypto';
import type { BugReport, TestReport } from '../data.js';
import { failingMoments } from '../moments.js';
import { kindText, testTitle } from '../phrases.js';
import { statistics } from '../statistics.js';
import { block, element, Markup, startTag } from '../xml/element.js';
import { pageScript, pageStyle } from './assets.js';
import { pageData, scriptJson } from './page-data.js';
import { sourceFigure } from './source.js';
import { card, causeCard, failureCard, header, waitsCard } from './summary.js';

const PLAYER = new Markup(`
<noscript><p>The timeline needs JavaScript. The .txt file beside this page tells the same story.</p></noscript>
<div id="stage" hidden></div>
<div class="transport">
  <button type="button" id="play" class="primary">Play</button>
  <button type="button" id="previous" aria-label="Previous">←</button>
  <button type="button" id="next" aria-label="Next">→</button>
  <input type="range" id="slider" min="0" aria-label="Position in the schedule">
  <output id="position"></output>
  <select id="speed" aria-label="Speed"><option value="1">1×</option><option value="4">4×</option><option value="16">16×</option></select>
  <button type="button" id="next-departure">Next departure</button>
</div>
<div class="workspace">
  <div class="lanes">
    <div id="lane-names"></div>
    <div id="timeline" class="rows" role="listbox" tabindex="0" aria-label="Steps of the failing schedule"></div>
  </div>
  <aside>
    <div id="detail" aria-live="polite"></div>
    <p class="dim keys"><kbd>←</kbd> <kbd>→</kbd> step &nbsp; <kbd>D</kbd> next departure &nbsp; <kbd>P</kbd> play</p>
  </aside>
</div>`);

const COMPARISON = new Markup(`
<p class="dim legend"><span class="moved">moved</span><span class="only">in this order only</span></p>
<div class="sides"><b>Failing order</b><span></span><b>Natural order</b></div>
<div id="comparison" class="rows" tabindex="0" role="group" aria-label="The failing order beside the natural order"></div>`);

/** One bug as a page that needs no other file. Its policy forbids any request, and any script but its own. */
export function htmlPage(test: TestReport, bug: BugReport): string {
  const moments = failingMoments(bug);
  const { data, places } = pageData(bug, moments);
  const script = pageScript();
  const hash = createHash('sha256').update(script).digest('base64');
  const policy = `default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-${hash}'`;
  const head = block('head', {}, [
    new Markup(startTag('meta', { charset: 'utf-8' })),
    new Markup(startTag('meta', { name: 'viewport', content: 'width=device-width, initial-scale=1' })),
    new Markup(startTag('meta', { 'http-equiv': 'Content-Security-Policy', content: policy })),
    // Without an icon of its own, a page that is served over HTTP asks for one.
    new Markup(startTag('link', { rel: 'icon', href: 'data:,' })),
    element('title', {}, `${testTitle(test)}: ${kindText(bug)}`),
    element('style', {}, new Markup(pageStyle())),
  ]);
  const body = block('body', {}, [
    header(test, bug),
    block('main', {}, [
      element('div', { class: 'summary' }, failureCard(test, bug), causeCard(bug, moments)),
      waitsCard(bug),
      data.rows.length > 0 && card('player', 'Timeline', PLAYER),
      data.rows.length > 0 && data.pairs.length > 0 && card('orders', 'Beside the natural order', COMPARISON),
    ]),
    element('footer', { class: 'dim' }, statistics(test).join(' ')),
    block(
      'template',
      { id: 'sources' },
      places.map((place) => sourceFigure(bug, place, 3)),
    ),
    element('script', { id: 'data', type: 'application/json' }, new Markup(scriptJson(data))),
    element('script', {}, new Markup(script)),
  ]);
  return `<!doctype html>\n${block('html', { lang: 'en' }, [head, body]).source}\n`;
}

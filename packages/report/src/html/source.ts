import type { BugReport, Place } from '../data.js';
import { excerpt, type Reach } from '../excerpt.js';
import { placeText } from '../phrases.js';
import { type Content, element, type Markup } from '../xml/element.js';

const KEYWORDS =
  'async|await|break|case|catch|class|const|continue|else|export|extends|false|finally|for|function|if|import|let|new|' +
  'null|of|return|switch|this|throw|true|try|undefined|var|while|yield';
/** Colour only: an excerpt starts anywhere, so no real tokenizer could do better. */
const TOKEN = new RegExp(
  String.raw`(\/\/.*|\/\*.*?\*\/|'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|\x60[^\x60]*\x60|(?<![\w$.])(?:${KEYWORDS}|\d[\d_.]*)(?![\w$]))`,
);

function colored(line: string): Content {
  return line.split(TOKEN).map((text, index) => {
    if (index % 2 === 0) return text;
    return element('span', { class: text[0] === '/' ? 'comment' : /^[a-z]/.test(text) ? 'keyword' : 'literal' }, text);
  });
}

/** A place and the lines around it. If the file was missing, the place stands alone. */
export function sourceFigure(bug: BugReport, place: Place, reach: Reach): Markup {
  const lines = excerpt(bug.sources, place, reach).map(({ line, text }) =>
    element(
      'div',
      { class: line === place.line ? 'line here' : 'line', 'data-line': line },
      element('code', {}, colored(text)),
    ),
  );
  return element('figure', { class: 'source' }, element('figcaption', {}, placeText(place)), lines);
}

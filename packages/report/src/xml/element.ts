import { escapeMarkup } from '../printable.js';

/** Text that is markup already. Any plain string that goes into an element is escaped. */
export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | false | undefined | Content[];
export type Attributes = Record<string, string | number | boolean | undefined>;

export function startTag(name: string, attributes: Attributes): string {
  const pairs = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? '' : ` ${key}="${escapeMarkup(String(value)).replaceAll('\n', '&#10;')}"`,
  );
  return `<${name}${pairs.join('')}>`;
}

export function sourceOf(content: Content): string {
  if (Array.isArray(content)) return content.map(sourceOf).join('');
  return content instanceof Markup ? content.source : escapeMarkup(content || '');
}

/** An element of XML, SVG or HTML. It always has an end tag, which all three read alike. */
export function element(name: string, attributes: Attributes = {}, ...content: Content[]): Markup {
  return new Markup(`${startTag(name, attributes)}${sourceOf(content)}</${name}>`);
}

/** An element with each child on a line of its own. */
export function block(name: string, attributes: Attributes, children: (Markup | false | undefined)[]): Markup {
  const lines = children.filter(Boolean).map((child) => ['\n', child]);
  return element(name, attributes, lines, lines.length > 0 && '\n');
}

export function xmlDocument(root: Markup): string {
  return `<?xml version="1.0" encoding="utf-8"?>\n${root.source}\n`;
}

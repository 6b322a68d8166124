import { SaxesParser } from 'saxes';

/** Every element of a document, in order, as `{ tag, text, children, ...attributes }`. Throws if it is not well formed. */
export function readXml(xml) {
  const parser = new SaxesParser();
  const all = [];
  const open = [{ text: '', children: [] }];
  parser.on('opentag', ({ name, attributes }) => {
    const element = { ...attributes, tag: name, text: '', children: [] };
    open.at(-1).children.push(element);
    all.push(element);
    open.push(element);
  });
  parser.on('text', (text) => (open.at(-1).text += text));
  parser.on('closetag', () => open.pop());
  parser.write(xml).close();
  return (tag) => all.filter((element) => element.tag === tag);
}

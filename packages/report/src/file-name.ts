const PLAIN = /^\w(?:[\w.-]{0,78}\w)?$/;
const WINDOWS_DEVICE = /^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)/i;
/** `a.actors` would take the actor graph of `a`, and `a.2` its second bug. */
const LIKE_A_SUFFIX = /\.(?:actors|coverage|\d+)$/i;

/** One path segment for any name. A name that had to be changed ends in `@` and a hash, which no plain name can. */
export function safeFileName(name: string): string {
  if (PLAIN.test(name) && !WINDOWS_DEVICE.test(name) && !LIKE_A_SUFFIX.test(name)) return name;
  const { createHash } = require('node:crypto') as typeof import('node:crypto');
  const words = name.normalize('NFKD').replace(/\p{M}/gu, '').match(/\w+/g) ?? ['test'];
  return `${words.join('-').slice(0, 60)}@${createHash('sha256').update(name, 'utf16le').digest('hex').slice(0, 10)}`;
}

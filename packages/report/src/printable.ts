/** Control characters, lone surrogates, what XML forbids, and what reorders or breaks a line. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu;
const NAMED: Record<string, string> = { '\t': '  ', '\n': '\\n', '\r': '\\r' };

/** A user's text as one line that no terminal or parser acts on. What cannot be shown is spelled as in JavaScript. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    const code = character.charCodeAt(0).toString(16).padStart(2, '0');
    return NAMED[character] ?? (code.length === 2 ? `\\x${code}` : `\\u${code}`);
  });
}

export function printableLines(text: string): string[] {
  return text.split(/\r?\n/).map(printable);
}

/** Escapes text for XML and HTML, as content or as a quoted attribute. Line breaks are kept. */
export function escapeMarkup(text: string): string {
  return printableLines(text)
    .join('\n')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

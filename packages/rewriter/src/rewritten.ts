const HEADER_LINE = /^;function \w+\(\)\{.*"heddle\.hooks\.1"/;

/** Whether this is the rewriter's own output, untouched since. Known without parsing; `code` has no map comment. */
export function isRewriterOutput(code: string): boolean {
  const text = code.trimEnd();
  const start = text.lastIndexOf('\n') + 1;
  return HEADER_LINE.test(text.slice(start, start + 400));
}

/** Every hook needs one of these words, so a dependency without them need not be parsed. */
export function mayNeedHooks(code: string): boolean {
  return /async|await|yield|then|catch|finally|set(Timeout|Interval|Immediate)|timers|Promise|AbortSignal|import\s*\(/.test(
    code,
  );
}

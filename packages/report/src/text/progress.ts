import type { Progress } from '../data.js';
import { duration, number } from '../phrases.js';
import { penOf, type TextStyle } from './style.js';

const NARROWEST_BAR = 8;

/** One line, always narrower than the terminal: a line that wraps cannot be redrawn. */
export function progressText(progress: Progress, style: TextStyle): string {
  const pen = penOf(style);
  const { iterations, distinctSchedules, buggyIterations, seconds } = progress;
  const done = Math.min(1, Math.max(0, progress.done || 0));
  const width = Math.min(pen.width, style.width || pen.width) - 1;
  const parts = [
    `${Math.floor(done * 100)}%`.padStart(4),
    `${number(seconds > 0 ? iterations / seconds : 0)} iterations/s`,
    `${number(distinctSchedules)} distinct`,
    ...(done > 0 ? [`${duration(Math.max(1, Math.ceil((seconds * (1 - done)) / done)))} left`] : []),
    ...(buggyIterations > 0 ? [`${number(buggyIterations)} failed`] : []),
  ];
  while (parts.length > 1 && parts.join('  ').length + NARROWEST_BAR + 1 > width) parts.pop();
  const text = parts.join('  ');
  const bar = Math.max(0, Math.min(Math.max(NARROWEST_BAR, width - 64), 30, width - text.length - 1));
  const filled = Math.round(bar * done);
  return `${pen.cyan('━'.repeat(filled))}${pen.dim('─'.repeat(bar - filled))} ${text}`;
}

/** The script of a bug's page. */
import { showComparison } from './comparison.js';
import { Cursor } from './cursor.js';
import { showDetail } from './detail.js';
import { byId } from './dom.js';
import type { PageData } from './page-data.js';
import { isDeparture } from './row-label.js';
import { Stage } from './stage.js';
import { Timeline } from './timeline.js';
import { Transport } from './transport.js';

function showSchedule(data: PageData): void {
  const cursor = new Cursor(data.rows.length - 1);
  const hasActors = data.rows.some(({ kind }) => kind === 'create');
  if (hasActors) new Stage(data, cursor);
  new Timeline(data, cursor);
  new Transport(data.rows, cursor);
  showDetail(data, cursor);
  // Actors open on the states in which they fail, and anything else on its first departure.
  const departure = data.rows.findIndex(isDeparture);
  cursor.moveTo(hasActors || departure < 0 ? cursor.last : departure);
  if (data.pairs.length > 0) showComparison(data, cursor);
}

/** Where the clipboard is refused, the command is left selected. */
async function copyCommand(): Promise<void> {
  getSelection()?.selectAllChildren(byId('command'));
  try {
    await navigator.clipboard.writeText(byId('command').textContent!);
    byId('copy').textContent = 'Copied';
  } catch {}
}

const data: PageData = JSON.parse(byId('data').textContent!);
if (data.rows.length > 0) showSchedule(data);
document.getElementById('copy')?.addEventListener('click', copyCommand);

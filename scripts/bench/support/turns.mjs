// Contenders in processes of their own that take short turns, so that a drift in the machine's speed hits them alike.
import { fork } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { median } from './measure.mjs';

function answerOf(child) {
  return new Promise((resolve, reject) => {
    const ended = (code) => reject(new Error(`A contender ended with code ${code}.`));
    child.once('exit', ended).once('message', (figure) => resolve(figure, child.off('exit', ended)));
  });
}

/** Runs the script once for each list of arguments. Returns a row of figures for each round, but those of the warm-up. */
export async function takeTurns(url, contenders, { warmUp, rounds }) {
  const children = contenders.map((args) => fork(fileURLToPath(url), args.map(String)));
  try {
    await Promise.all(children.map(answerOf));
    const rows = [];
    while (rows.length < warmUp + rounds) {
      const row = [];
      for (const child of children) {
        child.send('go');
        row.push(await answerOf(child));
      }
      rows.push(row);
    }
    return rows.slice(warmUp);
  } finally {
    for (const child of children) child.kill();
  }
}

/** The contender's side. `turn` returns its figure. */
export function serveTurns(turn) {
  process.on('message', async () => process.send(await turn()));
  process.send('ready');
}

export const medianOver = (rows, figureOf) => median(rows.map(figureOf));

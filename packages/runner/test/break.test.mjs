import assert from 'node:assert/strict';
import { on, once } from 'node:events';
import WebSocket from 'ws';
import { heddle, project } from '../../../test/support/project.mjs';
import { start } from './support/running.mjs';

const cwd = project({
  'bugs.mjs': `import assert from 'node:assert/strict';
    export async function asserts() {
      await new Promise((resolve) => setTimeout(resolve, 5));
      const balance = 41;
      assert.equal(balance, 42);
    }
    export const hangs = () => new Promise(() => {});`,
});

/** Attaches as an editor does, and gives the first pause: its frames, and a way to evaluate in one. */
async function firstPause(trace, inspect) {
  const running = start(['replay', trace, '--break', '--port', '0'], cwd);
  const [url] = await running.sees(/ws:\/\/127\.0\.0\.1:\d+\/[\w-]+(?=\n[^]*Waiting for a debugger)/);
  const socket = new WebSocket(url);
  const messages = on(socket, 'message');
  await once(socket, 'open');
  const scripts = new Map();
  const next = async (wanted) => {
    for (;;) {
      const message = JSON.parse((await messages.next()).value[0]);
      if (message.method === 'Debugger.scriptParsed') scripts.set(message.params.scriptId, message.params.url);
      if (wanted(message)) return message.params ?? message.result;
    }
  };
  let id = 0;
  const post = (method, params) => socket.send(JSON.stringify({ id: ++id, method, params }));
  const ask = (method, params) => (post(method, params), next((message) => message.id === id));

  post('Debugger.enable');
  post('Runtime.runIfWaitingForDebugger');
  const { callFrames } = await next(({ method }) => method === 'Debugger.paused');
  const frames = callFrames.map((frame) => ({ ...frame, url: scripts.get(frame.location.scriptId) }));
  const seen = await inspect(frames, ask).finally(() => post('Debugger.resume'));
  assert.equal((await running.ended).code, 1);
  return seen;
}

describe('heddle replay --break', () => {
  before(() => heddle(['test', 'bugs.mjs'], { cwd }));

  it("stops at the throw, with the test's variables in reach", async () => {
    const balance = await firstPause('.heddle/bugs/asserts.trace', async (frames, ask) => {
      const { callFrameId, url } = frames.find((frame) => !frame.url.startsWith('node:'));
      assert.match(url, /bugs\.mjs$/);
      return (await ask('Debugger.evaluateOnCallFrame', { callFrameId, expression: 'balance' })).result.value;
    });
    assert.equal(balance, 41);
  });

  it('stops where a deadlock is found, and says so there', async () => {
    const { scriptSource } = await firstPause('.heddle/bugs/hangs.trace', ([{ location }], ask) =>
      ask('Debugger.getScriptSource', { scriptId: location.scriptId }),
    );
    assert.match(scriptSource, /found the bug \(deadlock\)/);
  });
});

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { bin } from '../../../../test/support/project.mjs';

/** Starts the command in a process group of its own, for a test that deals with it while it runs. */
export function start(args, cwd) {
  const env = { ...process.env, GITHUB_ACTIONS: undefined };
  const child = spawn(process.execPath, [bin, ...args], {
    cwd,
    env,
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const text = { stdout: '', stderr: '' };
  for (const name of Object.keys(text)) child[name].setEncoding('utf8').on('data', (more) => (text[name] += more));
  const ended = once(child, 'close').then(([code]) => ({ code, ...text }));
  return {
    pid: child.pid,
    ended,
    /** Waits until standard error matches. */
    async sees(pattern) {
      while (!pattern.test(text.stderr)) {
        if (await Promise.race([ended, once(child.stderr, 'data').then(() => false)])) break;
      }
      return pattern.exec(text.stderr) ?? Promise.reject(new Error(`It ended without ${pattern}: ${text.stderr}`));
    },
  };
}

export function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

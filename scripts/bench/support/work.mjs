// The work that every contender does: `tasks` tasks that each await `calls` mock calls.

export const sleep = () => new Promise((resolve) => setTimeout(resolve, 1));
export const longSleep = () => new Promise((resolve) => setTimeout(resolve, 50));

export function work(tasks, calls, mock) {
  async function task() {
    for (let call = 0; call < calls; call++) await mock();
  }
  const running = [];
  while (running.length < tasks) running.push(task());
  return Promise.all(running);
}

/** One task that goes between a mock and an immediate. Each immediate has to come before every pending sleep. */
export async function yielding(rounds) {
  const db = { async get() {} };
  for (let round = 0; round < rounds; round++) {
    await db.get();
    await new Promise((resolve) => setImmediate(resolve));
  }
}

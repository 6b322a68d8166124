// The work that every contender does: `tasks` tasks that each await `calls` mock calls.

export const sleep = () => new Promise((resolve) => setTimeout(resolve, 1));

export function work(tasks, calls, mock) {
  async function task() {
    for (let call = 0; call < calls; call++) await mock();
  }
  const running = [];
  while (running.length < tasks) running.push(task());
  return Promise.all(running);
}

// Shares the thread between async walks and the event loop. There is one clock for all walks, and one
// of them wakes in each round of the loop, so a hundred walks hold it no longer than one does.

/** Leaves room, within 20 ms, for a read that waits and a garbage collection. */
const TURN_MILLIS = 2;

/** Taken now, so that a test which fakes timers later does not stall every walk. */
const soon = setImmediate;

let turnStart = 0;
const waiting: (() => void)[] = [];

/** The time that the caller's own loop body takes counts too. */
export function turnIsOver(): boolean {
  const elapsed = Date.now() - turnStart;
  return elapsed >= TURN_MILLIS || elapsed < 0;
}

function startTurn(): void {
  turnStart = Date.now();
  waiting.shift()?.();
  if (waiting.length > 0) soon(startTurn);
}

export function nextTurn(): Promise<void> {
  return new Promise((wake) => {
    if (waiting.push(wake) === 1) soon(startTurn);
  });
}

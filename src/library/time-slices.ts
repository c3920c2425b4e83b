// Shares the thread between async walks and the event loop. All walks share one time slice, and one of them
// resumes in each iteration of the loop, so a hundred walks block it no longer than one does.

/** Short enough that a slow read or a garbage collection still blocks the event loop for under 20 ms. */
const SLICE_MILLIS = 2;

/** Saved at load, so that a test which fakes timers later does not stall every walk. */
const realSetImmediate = setImmediate;

let sliceStart = 0;
const waiting: (() => void)[] = [];

/** The time that the caller's own loop body takes counts too. */
export function sliceIsOver(): boolean {
  const elapsed = Date.now() - sliceStart;
  return elapsed >= SLICE_MILLIS || elapsed < 0;
}

function startSlice(): void {
  sliceStart = Date.now();
  waiting.shift()?.();
  if (waiting.length > 0) realSetImmediate(startSlice);
}

export function nextSlice(): Promise<void> {
  return new Promise((resume) => {
    if (waiting.push(resume) === 1) realSetImmediate(startSlice);
  });
}

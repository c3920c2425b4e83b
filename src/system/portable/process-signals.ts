/**
 * Lets the kernel end us on Ctrl-C. Node's own handler may run on another thread, and while that waits
 * for a core the main thread can start one more command. A listener that comes and goes leaves the
 * signal at its default.
 */
export function dieAtOnceOnInterrupt(): void {
  const listener = (): void => {};
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, listener).off(signal, listener);
}

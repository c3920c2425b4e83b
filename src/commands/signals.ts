/** Takes Node's own handling off a signal: a listener that comes and goes leaves it at its default. */
function restoreDefault(signal: NodeJS.Signals): void {
  const listener = (): void => {};
  process.on(signal, listener).off(signal, listener);
}

/**
 * Lets the kernel end us on Ctrl-C. Node's handler may run on another thread, and while that waits for
 * a core the main thread could start one more command, or delete one more file.
 */
export function dieAtOnceOnInterrupt(): void {
  restoreDefault("SIGINT");
  restoreDefault("SIGTERM");
}

/** Ends as a C program does when its reader has gone. */
export function endByBrokenPipe(): void {
  if (process.platform === "win32") return;
  restoreDefault("SIGPIPE");
  process.kill(process.pid, "SIGPIPE");
}

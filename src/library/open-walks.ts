// Tracks the walks that hold descriptors and threads. An abandoned iterator is closed by a finalizer, but that
// runs only when the event loop does. So past a limit, the least recently used walk is suspended.

export interface OpenWalk {
  readonly id: number;
  readonly signal: AbortSignal | undefined;
  /** The value of `tick` at its last step. */
  readonly lastStep: number;
  /** A step is running, and may have called one of the user's callbacks. */
  readonly isBusy: boolean;
  /** Releases descriptors and threads. The next step acquires them again. */
  suspend(): void;
  close(): void;
}

const MAX_OPEN_WALKS = 32;

const openWalks = new Map<number, OpenWalk>();
let ticks = 0;
let dropped: FinalizationRegistry<number> | undefined;

export function tick(): number {
  return ++ticks;
}

/** One listener serves every walk, since Node warns of a signal that has more than ten. */
function closeAborted(): void {
  for (const walk of openWalks.values()) if (walk.signal?.aborted && !walk.isBusy) walk.close();
}

export function markOpen(walk: OpenWalk): void {
  if (openWalks.size >= MAX_OPEN_WALKS) {
    const idle = [...openWalks.values()].filter((other) => !other.isBusy);
    idle.sort((a, b) => a.lastStep - b.lastStep)[0]?.suspend();
  }
  openWalks.set(walk.id, walk);
  walk.signal?.addEventListener("abort", closeAborted);
}

export function markClosed({ id, signal }: OpenWalk): void {
  if (!openWalks.delete(id) || signal === undefined) return;
  if ([...openWalks.values()].some((other) => other.signal === signal)) return;
  signal.removeEventListener("abort", closeAborted);
}

/** The registry keeps only the id, so a walk that has ended or is suspended can be collected. */
export function closeWhenDropped(iterator: object, walk: OpenWalk): void {
  dropped ??= new FinalizationRegistry((id) => openWalks.get(id)?.close());
  dropped.register(iterator, walk.id);
}

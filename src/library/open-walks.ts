// The walks that hold descriptors and threads. An iterator that is dropped says nothing, and a finalizer
// runs only when the event loop does, so their number is bounded too: past it, the stalest walk rests.

export interface Holder {
  readonly id: number;
  readonly signal: AbortSignal | undefined;
  /** The value of `tick` at its last step. */
  readonly lastStep: number;
  /** It is inside a step, which has called back into its caller. */
  readonly isBusy: boolean;
  /** Lets go of everything. Another step takes it up again. */
  rest(): void;
  close(): void;
}

const MAX_AWAKE = 32;

const awake = new Map<number, Holder>();
let ticks = 0;
let dropped: FinalizationRegistry<number> | undefined;

export function tick(): number {
  return ++ticks;
}

/** One listener serves every walk, since Node warns of a signal that has more than ten. */
function closeAborted(): void {
  for (const holder of awake.values()) if (holder.signal?.aborted && !holder.isBusy) holder.close();
}

export function wake(holder: Holder): void {
  if (awake.size >= MAX_AWAKE) {
    const idle = [...awake.values()].filter((other) => !other.isBusy);
    idle.sort((a, b) => a.lastStep - b.lastStep)[0]?.rest();
  }
  awake.set(holder.id, holder);
  holder.signal?.addEventListener("abort", closeAborted);
}

export function retire({ id, signal }: Holder): void {
  if (!awake.delete(id) || signal === undefined) return;
  if ([...awake.values()].some((other) => other.signal === signal)) return;
  signal.removeEventListener("abort", closeAborted);
}

/** Only the number is kept here, so a walk that has ended or rests is plain garbage. */
export function closeWhenDropped(iterator: object, holder: Holder): void {
  dropped ??= new FinalizationRegistry((id) => awake.get(id)?.close());
  dropped.register(iterator, holder.id);
}

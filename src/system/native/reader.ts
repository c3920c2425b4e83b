import { type Bytes, NO_BYTES } from "../bytes.ts";
import type { FetchedStats } from "../listing.ts";
import { type Stat, StatWord } from "../stat.ts";
import { type DirectoryReader, type Handle, MAX_REQUESTS, type ReaderOptions } from "../system.ts";
import { Block } from "./haul.ts";

type Running = { readonly running: true };

export interface ReaderAddon {
  startReader(root: Handle, follow: boolean, plan: number, descendBelow: number): Running | undefined;
  requestDirectories(reader: Running, paths: Bytes, tickets: Uint32Array): number;
  collectDirectories(reader: Running, help: number, waitMillis: number, results: Uint32Array): Bytes;
  loadStats(reader: Running, ticket: number, first: number, window: Uint32Array): number;
  releaseStats(reader: Running, ticket: number): void;
  staffReader(reader: Running, threads: number, levels: number, micros: number): number;
  stopReader(reader: Running): void;
}

// These agree with reader.c.
const PLANS = { none: 0, directories: 1, all: 2 } as const;
const RESULT_WORDS = 3;
const STAT_WINDOW = 64;

export function startNativeReader<Ticket>(
  addon: ReaderAddon,
  root: Handle,
  options: ReaderOptions<Ticket>,
): DirectoryReader<Ticket> | undefined {
  const running = addon.startReader(root, options.follow, PLANS[options.stats], options.descendBelow);
  return running && new NativeReader(addon, running, options);
}

/** Stats stay in the addon's memory, where they cost the garbage collector nothing, until released. */
class HeldStats<Ticket> implements FetchedStats {
  private readonly reader: NativeReader<Ticket>;
  readonly number: number;

  constructor(reader: NativeReader<Ticket>, number: number) {
    this.reader = reader;
    this.number = number;
  }

  load(index: number, into: Stat): boolean {
    return this.reader.loadStat(this, index, into);
  }

  release(): void {
    this.reader.releaseStats(this);
  }
}

class NativeReader<Ticket> implements DirectoryReader<Ticket> {
  private readonly addon: ReaderAddon;
  private readonly running: Running;
  private readonly options: ReaderOptions<Ticket>;
  private stopped = false;
  // The addon knows a request by a number, which is used again once its stats are released.
  private readonly tickets: (Ticket | undefined)[] = [];
  private readonly freeNumbers: number[] = [];
  private readonly unsent = new Uint32Array(MAX_REQUESTS);
  private unsentCount = 0;
  private unsentPaths = NO_BYTES;
  private readonly refused: number[] = [];
  private readonly results = new Uint32Array(1 + MAX_REQUESTS * RESULT_WORDS);
  private readonly window = new Uint32Array(STAT_WINDOW * StatWord.Count);
  private windowOwner: FetchedStats | undefined;
  private windowStart = 0;
  private windowEnd = 0;

  constructor(addon: ReaderAddon, running: Running, options: ReaderOptions<Ticket>) {
    this.addon = addon;
    this.running = running;
    this.options = options;
  }

  request(ticket: Ticket, path: Bytes): void {
    const number = this.freeNumbers.pop() ?? this.tickets.length;
    this.tickets[number] = ticket;
    this.unsent[this.unsentCount++] = number;
    this.unsentPaths = `${this.unsentPaths}${path}\0` as Bytes;
  }

  send(): void {
    if (this.unsentCount === 0) return;
    const accepted = Math.max(0, this.addon.requestDirectories(this.running, this.unsentPaths, this.unsent));
    if (accepted < this.unsentCount) this.refused.push(...this.unsent.subarray(accepted, this.unsentCount));
    this.unsentCount = 0;
    this.unsentPaths = NO_BYTES;
  }

  staff(threads: number, levels: number, micros: number): number {
    return this.addon.staffReader(this.running, threads, levels, micros);
  }

  collect(help: number, waitMillis: number): void {
    const { results, options } = this;
    while (this.refused.length > 0) this.fail(this.refused.pop() as number);
    const text = this.addon.collectDirectories(this.running, help, waitMillis, results);
    const resultsEnd = 1 + (results[0] as number) * RESULT_WORDS;
    for (let at = 1, start = 0; at < resultsEnd; at += RESULT_WORDS) {
      const number = results[at] as number;
      const length = results[at + 1] as number;
      if (length === 0) {
        this.fail(number);
        continue;
      }
      const stats = options.stats === "none" ? undefined : new HeldStats(this, number);
      const ticket = this.redeem(number);
      if (stats === undefined) this.freeNumbers.push(number);
      options.receive(ticket, new Block(text, start, stats, 0), results[at + 2] === 1);
      start += length;
    }
  }

  stop(): void {
    this.stopped = true;
    this.addon.stopReader(this.running);
  }

  loadStat(owner: HeldStats<Ticket>, index: number, into: Stat): boolean {
    const { window } = this;
    if (owner !== this.windowOwner || index < this.windowStart || index >= this.windowEnd) {
      const count = this.stopped ? 0 : this.addon.loadStats(this.running, owner.number, index, window);
      if (count === 0) return false;
      this.windowOwner = owner;
      this.windowStart = index;
      this.windowEnd = index + count;
    }
    return into.loadFrom(window, index - this.windowStart);
  }

  releaseStats(owner: HeldStats<Ticket>): void {
    if (!this.stopped) this.addon.releaseStats(this.running, owner.number);
    this.freeNumbers.push(owner.number);
  }

  private redeem(number: number): Ticket {
    const ticket = this.tickets[number] as Ticket;
    this.tickets[number] = undefined;
    return ticket;
  }

  private fail(number: number): void {
    this.freeNumbers.push(number);
    this.options.receive(this.redeem(number), undefined, false);
  }
}

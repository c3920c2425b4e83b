// The system's compiled zone files (TZif, RFC 8536). Their leap seconds are not applied.

import { type Period, parseZoneRule, type TimeZone } from "./zone-rule.ts";

const HEADER_SIZE = 44;
const PERIOD_SIZE = 6;

/** Where the parts of one data block lie. */
interface Block {
  readonly timeSize: 4 | 8;
  readonly changeCount: number;
  readonly periodCount: number;
  readonly times: number;
  readonly indexes: number;
  readonly periods: number;
  readonly names: number;
  readonly end: number;
}

/** Gives undefined for anything but a whole zone file. */
export function parseZoneFile(data: Buffer): TimeZone | undefined {
  const first = locateBlock(data, 0, 4);
  // From version 2 on, the data is there twice: with 32-bit times, then with 64-bit ones.
  const block = first !== undefined && data[4] !== 0 ? locateBlock(data, first.end, 8) : first;
  if (block === undefined) return undefined;

  const periods = Array.from({ length: block.periodCount }, (_, index) => readPeriod(data, block, index));
  const [earliest] = periods;
  if (earliest === undefined) return undefined;
  const times = Array.from({ length: block.changeCount }, (_, index) => readTime(data, block, index));
  const rule = parseZoneRule(data.toString("latin1", block.end).trim());
  return (seconds) => {
    const passed = countUpTo(times, seconds);
    if (passed === times.length && rule !== undefined) return rule(seconds);
    return passed === 0 ? earliest : (periods[data.readUInt8(block.indexes + passed - 1)] ?? earliest);
  };
}

function locateBlock(data: Buffer, start: number, timeSize: 4 | 8): Block | undefined {
  const times = start + HEADER_SIZE;
  if (times > data.length || data.toString("latin1", start, start + 4) !== "TZif") return undefined;
  const count = (field: number): number => data.readUInt32BE(start + 20 + 4 * field);
  const [flagCount, leapCount, changeCount, periodCount] = [
    count(0) + count(1),
    count(2),
    count(3),
    count(4),
  ];
  const indexes = times + changeCount * timeSize;
  const periods = indexes + changeCount;
  const names = periods + periodCount * PERIOD_SIZE;
  const end = names + count(5) + leapCount * (timeSize + 4) + flagCount;
  if (end > data.length) return undefined;
  return { timeSize, changeCount, periodCount, times, indexes, periods, names, end };
}

function readTime(data: Buffer, { times, timeSize }: Block, index: number): number {
  const at = times + index * timeSize;
  return timeSize === 4 ? data.readInt32BE(at) : Number(data.readBigInt64BE(at));
}

function readPeriod(data: Buffer, block: Block, index: number): Period {
  const at = block.periods + index * PERIOD_SIZE;
  const name = block.names + data.readUInt8(at + 5);
  return {
    offset: data.readInt32BE(at),
    isDaylight: data.readUInt8(at + 4) !== 0,
    name: data.toString("latin1", name, data.indexOf(0, name)),
  };
}

function countUpTo(sorted: readonly number[], limit: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] as number) <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

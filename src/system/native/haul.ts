// Reads what haul.c writes: a block for each directory, in the walk's order. A block is a header, the
// directory's records, and then the blocks of its first few subdirectories. The header has, most significant
// byte first: the records' count (2 bytes) and length (3), the same two for everything in the block, and
// whether all that is below the directory is there (1).
import type { Bytes } from "../bytes.ts";
import type { DirectoriesBelow, FetchedStats, Listing } from "../listing.ts";
import type { Stat } from "../stat.ts";

const BLOCK_HEADER = 11;

function readPair(text: Bytes, at: number): number {
  return (text.charCodeAt(at) << 8) | text.charCodeAt(at + 1);
}

function readTriple(text: Bytes, at: number): number {
  return (text.charCodeAt(at) << 16) | readPair(text, at + 1);
}

export class Block implements Listing, DirectoriesBelow, FetchedStats {
  readonly text: Bytes;
  readonly start: number;
  readonly end: number;
  readonly count: number;
  readonly more = false;
  readonly inodes = undefined;
  readonly stats: FetchedStats | undefined;
  readonly below: DirectoriesBelow = this;
  readonly isWhole: boolean;
  /** The records here and in the blocks inside. */
  readonly total: number;
  /** The stats of the whole haul, and the place in them of this directory's first record. */
  private readonly haulStats: FetchedStats | undefined;
  private readonly firstStat: number;
  private readonly blockEnd: number;
  private nextBlock: number;
  private nextStat: number;

  constructor(text: Bytes, at: number, haulStats: FetchedStats | undefined, firstStat: number) {
    this.text = text;
    this.start = at + BLOCK_HEADER;
    this.count = readPair(text, at);
    this.end = this.nextBlock = this.start + readTriple(text, at + 2);
    this.total = readPair(text, at + 5);
    this.blockEnd = this.start + readTriple(text, at + 7);
    this.isWhole = text.charCodeAt(at + 10) === 1;
    this.haulStats = haulStats;
    this.stats = haulStats && this;
    this.firstStat = firstStat;
    this.nextStat = firstStat + this.count;
  }

  next(): Listing | undefined {
    if (this.nextBlock === this.blockEnd) return undefined;
    const block = new Block(this.text, this.nextBlock, this.haulStats, this.nextStat);
    this.nextBlock = block.blockEnd;
    this.nextStat += block.total;
    return block;
  }

  load(index: number, into: Stat): boolean {
    return this.haulStats?.load(this.firstStat + index, into) === true;
  }

  /** The outermost directory is left last, and takes the stats of the others with it. */
  release(): void {
    if (this.firstStat === 0) this.haulStats?.release();
  }
}

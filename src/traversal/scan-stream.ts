// The walk's place in the stream of one submission to a scanner. system/scanner.ts describes the records.
import { type Bytes, NO_BYTES, sliceBytes } from "../system/bytes.ts";
import { HEADER_LENGTH, recordEnd, recordType } from "../system/listing.ts";
import { type Chunk, Mark, type Scanner } from "../system/scanner.ts";
import { StatWord } from "../system/stat.ts";
import type { Emitter } from "./traversal-options.ts";

const NO_STATS = new Uint32Array(0);

export function numberAt(text: Bytes, at: number): number {
  const high = (text.charCodeAt(at) << 8) | text.charCodeAt(at + 1);
  return high * 0x10000 + ((text.charCodeAt(at + 2) << 8) | text.charCodeAt(at + 3));
}

export class ScanStream {
  text = NO_BYTES;
  position = 0;
  stats = NO_STATS;
  /** What the last Admitted mark said. */
  isAdmitted = false;
  /** The depth of the directory whose remaining records are being passed over. */
  skippedDepth: number | undefined = undefined;
  /** Directories that the skipped records have entered and not left. */
  private skippedLevels = 0;
  private skipsRest = false;
  private statCount = 0;
  private nextStat = 0;

  /** Adds the scanner's last chunk behind what is still unread. */
  append({ text, statCount }: Chunk, scanner: Scanner): void {
    this.text =
      this.position === this.text.length ? text : ((sliceBytes(this.text, this.position) + text) as Bytes);
    this.position = 0;
    if (statCount === 0) return;
    if (this.nextStat === this.statCount) this.nextStat = this.statCount = 0;
    const used = this.statCount * StatWord.Count;
    this.statCount += statCount;
    if (this.statCount * StatWord.Count > this.stats.length) {
      const larger = new Uint32Array(2 * this.statCount * StatWord.Count);
      larger.set(this.stats.subarray(0, used));
      this.stats = larger;
    }
    scanner.copyStats(this.stats.subarray(used));
  }

  /** Steps over a Stat mark, if there is one here. Gives its number in `stats`, or -1. */
  takeStat(): number {
    if ((recordType(this.text, this.position) as number) !== Mark.Stat) return -1;
    this.position += HEADER_LENGTH;
    return this.nextStat++;
  }

  takeAdmitted(): void {
    this.isAdmitted = this.text.charCodeAt(this.position + HEADER_LENGTH) === 1;
    this.position += HEADER_LENGTH + 1;
  }

  /** Steps over the Output mark here, and its bytes. Gives the number of entries in it. */
  takeOutput(emitter: Emitter | undefined): number {
    const { text, position } = this;
    const start = recordEnd(text, position);
    this.position = start + numberAt(text, position + HEADER_LENGTH);
    const count = numberAt(text, position + HEADER_LENGTH + 4);
    emitter?.take(text, start, this.position, count);
    return count;
  }

  /** Passes over the contents of the directory whose Visit was the last record, and its Leave. */
  skipSubdirectory(depth: number): void {
    this.skippedDepth = depth;
    this.skippedLevels = 1;
    this.skipsRest = false;
  }

  /** Passes over what is left of the directory that the walk is in, up to the record that ends it. */
  skipRest(depth: number): void {
    this.skippedDepth = depth;
    this.skipsRest = true;
  }

  /** Goes on skipping, as far as the text reaches. */
  passSkipped(): void {
    const { text } = this;
    while (this.skippedDepth !== undefined && this.position < text.length) {
      this.takeStat();
      const type: number = recordType(text, this.position);
      if (type === Mark.Output) {
        this.takeOutput(undefined);
      } else if (type === Mark.Admitted) {
        this.takeAdmitted();
      } else if (this.skippedLevels === 0 && (type === Mark.Leave || type === Mark.End)) {
        this.skippedDepth = undefined;
      } else {
        this.position = recordEnd(text, this.position);
        if (type === Mark.Visit || type === Mark.Enter) this.skippedLevels++;
        if (type === Mark.Leave && --this.skippedLevels === 0 && !this.skipsRest)
          this.skippedDepth = undefined;
      }
    }
  }
}

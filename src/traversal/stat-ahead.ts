// The read-ahead leaves roots and large directories to the walk. When the walk wants the metadata of an entry
// in such a listing, threads help it fetch that of the next entries too. This is advice as well: what
// fails here is fetched again by the entry itself, which reports the error.
import { sliceBytes } from "../system/bytes.ts";
import { asSystemError } from "../system/errors.ts";
import { type FetchedStats, type Listing, recordEnd, withStats } from "../system/listing.ts";
import type { Stat } from "../system/stat.ts";
import type { StatCrew, System } from "../system/system.ts";
import type { Directory } from "./directory.ts";
import type { TraversalOptions } from "./options.ts";
import { Pace } from "./pace.ts";

/** A shorter listing is done before a thread would have woken. */
export const WORTH_THREADS = 512;
/** Of records, which are copied for each batch. */
const BATCH_BYTES = 64 * 1024;

/** A record of a listing, and its number there. */
interface Place {
  readonly directory: Directory;
  readonly listing: Listing;
  position: number;
  index: number;
}

export class StatAhead {
  private readonly crew: StatCrew;
  private readonly pace: Pace;
  private threads = 0;
  private stopped = false;
  /** Where the crew's batch starts. */
  private batch: Place | undefined = undefined;
  private batchCount = 0;

  /** Undefined where the back end has no threads for this. */
  static start(system: System, options: TraversalOptions): StatAhead | undefined {
    const crew = system.startStatCrew?.(options.follow === "always");
    return crew && new StatAhead(crew, new Pace(options.threads, system.processorCount(), Infinity));
  }

  private constructor(crew: StatCrew, pace: Pace) {
    this.crew = crew;
    this.pace = pace;
  }

  /** The directory's listing, with stats that are fetched when they are asked for. */
  serve(directory: Directory): Listing {
    const { listing } = directory;
    const place: Place = { directory, listing, position: listing.start, index: 0 };
    const stats: FetchedStats = { load: (index, into) => this.load(place, index, into), release() {} };
    return withStats(listing, stats);
  }

  stop(): void {
    this.stopped = true;
    this.crew.stop();
  }

  private load(place: Place, index: number, into: Stat): boolean {
    if (this.stopped || index < place.index) return false;
    if (place !== this.batch || index >= place.index + this.batchCount) {
      for (; place.index < index; place.index++)
        place.position = recordEnd(place.listing.text, place.position);
      this.batch = place;
      this.batchCount = this.fetch(place);
    }
    return this.batchCount > 0 && this.crew.load(index - place.index, into);
  }

  private fetch({ directory, listing, position }: Place): number {
    const { crew, pace } = this;
    if (pace.threads !== this.threads) {
      this.threads = pace.threads;
      crew.staff(this.threads);
    }
    const records = sliceBytes(listing.text, position, Math.min(position + BATCH_BYTES, listing.end));
    try {
      const { count, blocked } = crew.fetch(directory.descriptor(), records, pace.micros);
      pace.observe(blocked, count);
      return count;
    } catch (error) {
      asSystemError(error);
      return 0;
    }
  }
}

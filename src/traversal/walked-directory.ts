import { type Bytes, NO_BYTES } from "../system/bytes.ts";
import { type Listing, UNMARKED } from "../system/listing.ts";
import type { Stat } from "../system/stat.ts";
import { Directory, type DirectoryOpener } from "./directory.ts";
import type { LargeDirectory } from "./large-directory.ts";
import type { ScanStream } from "./scan-stream.ts";
import type { Exclusion } from "./traversal-options.ts";

/** A directory with what only the traversal needs to know: its rules, and how far the walk has come in it. */
export class WalkedDirectory extends Directory {
  declare readonly parent: WalkedDirectory | undefined;
  /** Of the next record in the listing. */
  position = 0;
  large: LargeDirectory | undefined = undefined;
  /** Its metadata from before it was read, which changes its access time. */
  stat: Stat | undefined = undefined;

  /** If it is set, the directory's entries come from here and not from its listing. */
  stream: ScanStream | undefined = undefined;
  /** The filter has dealt with the directory itself, so the caller is not given it. */
  isSilent = false;
  /** It was judged ahead of the walk, and is to be entered. */
  isApproved = false;
  /** The scanner's number for it, or 0. */
  ticket = 0;
  /** The subdirectory that the walk is in, and by name those that it has met ahead of their turn. */
  entered: WalkedDirectory | undefined = undefined;
  metAhead: Map<Bytes, WalkedDirectory> | undefined = undefined;

  private isPrepared = false;
  private ownExclusion: Exclusion | undefined = undefined;

  /** The rules in it. Those of a directory that only a scanner has listed are worked out when they are wanted. */
  get exclusion(): Exclusion | undefined {
    if (this.isPrepared) return this.ownExclusion;
    const { listing } = this;
    this.listing = UNMARKED;
    this.exclusion = this.parent?.exclusion?.within(this);
    this.listing = listing;
    return this.ownExclusion;
  }

  set exclusion(exclusion: Exclusion | undefined) {
    this.ownExclusion = exclusion;
    this.isPrepared = true;
  }

  subdirectory(name: Bytes, prefix?: Bytes): WalkedDirectory {
    return new WalkedDirectory(this.descriptors, this, name, prefix);
  }

  /** Stands at the first record of a listing. */
  start(listing: Listing): void {
    this.listing = listing;
    this.position = listing.start;
  }

  /** Gives up the subdirectory with this name, if it was met ahead. */
  claim(name: Bytes): WalkedDirectory | undefined {
    const directory = this.metAhead?.get(name);
    if (directory !== undefined) this.metAhead?.delete(name);
    return directory;
  }

  meetAhead(directory: WalkedDirectory, name = directory.name): WalkedDirectory {
    this.metAhead ??= new Map();
    this.metAhead.set(name, directory);
    return directory;
  }
}

/** Roots are the entries of this stand-in. */
export function workingDirectory(descriptors: DirectoryOpener): WalkedDirectory {
  return new WalkedDirectory(descriptors, undefined, NO_BYTES, NO_BYTES);
}

import { type Bytes, NO_BYTES, sliceBytes } from "../system/bytes.ts";
import type { SystemError } from "../system/errors.ts";
import { type Listing, NOT_READ } from "../system/listing.ts";
import type { Identity, Stat } from "../system/stat.ts";
import type { Handle } from "../system/system.ts";
import type { Descriptors } from "./descriptors.ts";
import type { LargeDirectory } from "./large-folder.ts";
import type { Exclusion } from "./options.ts";

/** Past this length only one directory on a branch keeps its path, or a deep tree takes depth² memory. */
export const LONG_PATH = 2048;

/** Where a directory is in the read-ahead queue. */
export type AheadState = "none" | "wanted" | "requested" | "received" | "dropped";

/** A directory that is being walked or read ahead. Roots are entries of a stand-in for the working directory. */
export class Directory {
  readonly descriptors: Descriptors;
  readonly parent: Directory | undefined;
  /** Its path from the parent: one name, or a root as it was written. */
  readonly name: Bytes;
  /** 0 for a root, and -1 for the working directory. */
  readonly depth: number;
  /** The length of the root's prefix, with which every prefix here starts. */
  readonly rootLength: number;
  /** It was entered although an exclusion could not be answered for it. See `Entry.isUnknown`. */
  isUnknown = false;
  private knownPrefix: Bytes | undefined;
  private knownRelative: Bytes | undefined = undefined;

  // The rest is the traversal's own.
  listing: Listing = NOT_READ;
  /** The next record's position in the listing, and its number. */
  position = 0;
  index = 0;
  /** Its descriptor stands in the middle of it. */
  partlyRead = false;
  large: LargeDirectory | undefined = undefined;
  /** Parts that were read before their turn, last first, perhaps ending in what stopped the reading. */
  backlog: (Listing | SystemError)[] | undefined = undefined;
  exclusion: Exclusion | undefined = undefined;
  handle: Handle | undefined = undefined;
  identity: Identity | undefined = undefined;
  /** Its metadata from before it was read, which changes its access time. */
  stat: Stat | undefined = undefined;
  ahead: AheadState = "none";
  /** Subdirectories being read ahead, each with the position of its record. */
  firstChild: Directory | undefined = undefined;
  nextSibling: Directory | undefined = undefined;
  recordPosition = 0;
  previousInQueue: Directory | undefined = undefined;
  nextInQueue: Directory | undefined = undefined;

  constructor(descriptors: Descriptors, parent: Directory | undefined, name: Bytes, prefix?: Bytes) {
    this.descriptors = descriptors;
    this.parent = parent;
    this.name = name;
    this.depth = parent === undefined ? -1 : parent.depth + 1;
    this.knownPrefix = prefix;
    this.rootLength = prefix?.length ?? parent?.rootLength ?? 0;
  }

  /** What goes before the name of each entry here. It is empty or ends in a slash. */
  get prefix(): Bytes {
    return this.knownPrefix ?? this.buildPrefix();
  }

  /** The prefix without the root's: empty for a root, else like "a/b/". */
  get relativePrefix(): Bytes {
    if (this.knownRelative !== undefined) return this.knownRelative;
    const relative = sliceBytes(this.prefix, this.rootLength);
    if (relative.length <= LONG_PATH) this.knownRelative = relative;
    return relative;
  }

  get path(): Bytes {
    return this.depth > 0 ? sliceBytes(this.prefix, 0, -1) : this.name;
  }

  /** Opens the directory if need be. The handle is good until another directory's is asked for. */
  descriptor(): Handle {
    return this.descriptors.handleOf(this);
  }

  /** Stands at the first record of a listing. */
  start(listing: Listing): void {
    this.listing = listing;
    this.position = listing.start;
    this.index = 0;
  }

  /** On the way back up, a long path passes to the parent, which is cheaper than building it again. */
  handPrefixUp(): void {
    const { parent, knownPrefix } = this;
    if (parent === undefined || parent.knownPrefix !== undefined || knownPrefix === undefined) return;
    parent.knownPrefix = sliceBytes(knownPrefix, 0, -this.name.length - 1);
    this.knownPrefix = undefined;
  }

  private buildPrefix(): Bytes {
    let below = `${this.name}/`;
    let known = this.parent as Directory;
    for (; known.knownPrefix === undefined; known = known.parent as Directory)
      below = `${known.name}/${below}`;
    this.knownPrefix = (known.knownPrefix + below) as Bytes;
    if (known.depth > 0 && known.knownPrefix.length > LONG_PATH) known.knownPrefix = undefined;
    return this.knownPrefix;
  }
}

export function workingDirectory(descriptors: Descriptors): Directory {
  return new Directory(descriptors, undefined, NO_BYTES, NO_BYTES);
}

import { type Bytes, sliceBytes } from "../system/bytes.ts";
import type { SystemError } from "../system/errors.ts";
import { type Listing, NOT_READ } from "../system/listing.ts";
import { spelledLike, withSlashes } from "../system/paths.ts";
import { ON_WINDOWS } from "../system/platform.ts";
import type { Identity } from "../system/stat.ts";
import type { Handle, System } from "../system/system.ts";

/** Past this length only one directory on a branch keeps its path, or a deep tree takes depth² memory. */
const LONG_PATH = 2048;

/** What opens the directories of one walk. */
export interface DirectoryOpener {
  readonly system: System;
  handleOf(directory: Directory): Handle;
  close(directory: Directory): void;
}

/** A directory of a walk. Roots are entries of a stand-in for the working directory. */
export class Directory {
  readonly descriptors: DirectoryOpener;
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

  /** The part of it that the walk has listed last. */
  listing: Listing = NOT_READ;
  /** It is too large for one listing. */
  comesInParts = false;

  // These are kept by its DirectoryOpener.
  handle: Handle | undefined = undefined;
  identity: Identity | undefined = undefined;
  /** Its descriptor has been read from, but not to the end. */
  partlyRead = false;
  /** Parts that were read before their turn, last first, perhaps ending in what stopped the reading. */
  backlog: (Listing | SystemError)[] | undefined = undefined;

  constructor(descriptors: DirectoryOpener, parent: Directory | undefined, name: Bytes, prefix?: Bytes) {
    this.descriptors = descriptors;
    this.parent = parent;
    this.name = name;
    this.depth = parent === undefined ? -1 : parent.depth + 1;
    this.knownPrefix = prefix;
    this.rootLength = prefix?.length ?? parent?.rootLength ?? 0;
  }

  /** What goes before the name of each entry here. Its separators are like the root's. */
  get prefix(): Bytes {
    return this.knownPrefix ?? this.buildPrefix();
  }

  /** The prefix without the root's: empty for a root, else like "a/b/" on every system. */
  get relativePrefix(): Bytes {
    if (this.knownRelative !== undefined) return this.knownRelative;
    const relative = withSlashes(sliceBytes(this.prefix, this.rootLength));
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
    if (ON_WINDOWS) below = spelledLike(known.knownPrefix, below as Bytes);
    this.knownPrefix = (known.knownPrefix + below) as Bytes;
    if (known.depth > 0 && known.knownPrefix.length > LONG_PATH) known.knownPrefix = undefined;
    return this.knownPrefix;
  }
}

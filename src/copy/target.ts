import type { Bytes } from "../system/bytes.ts";
import { type OpenFile, type Reader, readerOf, readerOfBytes } from "./contents.ts";
import { pathBelow } from "./paths.ts";
import type { TargetDirectory } from "./target-directories.ts";

/** Where an entry that is not a directory goes. */
export interface Target {
  readonly directory: TargetDirectory;
  readonly name: Bytes;
  /** A template's output, to be written in place of the source's contents. */
  readonly filled?: Buffer | undefined;
  /** One of several copies of its source, which must not be linked to the others. */
  readonly isBranch?: boolean;
  /** Whether this is DEST itself, as the user wrote it. */
  readonly isOperand?: boolean;
}

export function pathOf({ directory, name }: Target): Bytes {
  return pathBelow(directory.path, name);
}

export function wantedContents(from: OpenFile, { filled }: Target): Reader {
  return filled ? readerOfBytes(filled) : readerOf(from.file, from.path);
}

import { type Bytes, toBuffer, toText } from "../system/bytes.ts";
import type { SystemError } from "../system/errors.ts";
import { quote } from "../system/quote.ts";

/** Something that went wrong at one path. The message is safe to print. */
export class WalkError extends Error {
  override name = "WalkError";
  /** The errno's name, such as "EACCES". */
  readonly code: string;
  /** The call that failed, such as "open". */
  readonly operation: string;
  readonly path: string;
  /** The path exactly, one byte per character. */
  readonly rawPath: Bytes;
  readonly depth: number;
  /** For a loop: the directory above that the path leads back to. */
  readonly ancestor: string | undefined;

  constructor(cause: SystemError, path: Bytes, depth: number, ancestor?: Bytes) {
    super(`${quote(path)}: ${cause.message}`);
    this.code = cause.code;
    this.operation = cause.operation;
    this.path = toText(path);
    this.rawPath = path;
    this.depth = depth;
    this.ancestor = ancestor && toText(ancestor);
  }

  /** The exact path, which `node:fs` accepts. */
  get pathBytes(): Buffer {
    return toBuffer(this.rawPath);
  }
}

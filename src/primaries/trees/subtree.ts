// A second walk, of one entry and all below it.
import type { Bytes } from "../../system/bytes.ts";
import { SystemError } from "../../system/errors.ts";
import { quote } from "../../system/quote.ts";
import { type Handle, type System, WORKING_DIRECTORY } from "../../system/system.ts";
import type { Entry } from "../../traversal/entry.ts";
import { PAUSE, Traversal } from "../../traversal/traversal.ts";
import type { TraversalOptions } from "../../traversal/traversal-options.ts";
import { WalkError } from "../../traversal/walk-error.ts";

const MAX_OPEN = 32;

/** `system`, with the entry's directory in place of the working directory. */
function startingAt({ directory }: Entry, system: System): System {
  const place = (at: Handle): Handle => (at === WORKING_DIRECTORY ? directory.descriptor() : at);
  return {
    ...system,
    openDirectory: (at, path, links, pinned) => system.openDirectory(place(at), path, links, pinned),
    stat: (at, path, follow, into) => system.stat(place(at), path, follow, into),
  };
}

/** The path of an entry of the second walk, as the search that found `top` would print it. */
export function outerPath(top: Entry, innerPath: Bytes): Bytes {
  return (top.directory.prefix + innerPath) as Bytes;
}

/** The error's message without its path. */
export function reasonOf({ message, rawPath }: WalkError): string {
  return message.slice(`${quote(rawPath)}: `.length);
}

/** An error of the second walk, as the search that found `top` would report it. */
export function outerError(top: Entry, error: WalkError): WalkError {
  const cause = new SystemError(error.code, error.operation, reasonOf(error));
  return new WalkError(cause, outerPath(top, error.rawPath), top.depth + error.depth);
}

/** Visits `root`, a path from the directory of `top`, and all below it. Paths and depths start at `root`. */
export function walkSubtree(
  top: Entry,
  root: Bytes,
  system: System,
  options: Partial<TraversalOptions> & Pick<TraversalOptions, "onError">,
  visit: (entry: Entry) => void,
): void {
  const traversal = new Traversal(startingAt(top, system), [root], {
    follow: "never",
    order: "both",
    minDepth: 0,
    maxDepth: Number.POSITIVE_INFINITY,
    mountPoints: "enter",
    omitDotSlash: false,
    threads: 1,
    maxOpen: MAX_OPEN,
    ...options,
  });
  try {
    for (let entry = traversal.next(); entry !== undefined; entry = traversal.next())
      if (entry !== PAUSE) visit(entry);
  } finally {
    traversal.close();
  }
}

import type { Bytes } from "../../system/bytes.ts";
import { asSystemError, isMissing } from "../../system/errors.ts";
import { splitPath } from "../../system/paths.ts";
import { WORKING_DIRECTORY } from "../../system/system.ts";
import { PAUSE, Traversal } from "../../traversal/traversal.ts";
import type { WhyRequest } from "./descent.ts";

/** A hint is not worth a long wait. */
const MOST_ENTRIES = 200_000;

/** If -why was given a bare name that is not in the working directory: the shallowest path with that name. */
export function findSameName(name: Bytes, roots: readonly Bytes[], request: WhyRequest): Bytes | undefined {
  const { system, settings } = request;
  if (splitPath(name).name !== name) return undefined;
  try {
    system.stat(WORKING_DIRECTORY, name, false);
    return undefined;
  } catch (error) {
    if (!isMissing(asSystemError(error))) return undefined;
  }
  const depths = { minDepth: 0, maxDepth: Number.POSITIVE_INFINITY };
  const traversal = new Traversal(system, roots, { ...settings, ...depths, order: "breadth", onError() {} });
  try {
    for (let count = 0; count < MOST_ENTRIES; count++) {
      const entry = traversal.next();
      if (entry === undefined) break;
      if (entry !== PAUSE && entry.name === name) return entry.path;
    }
    return undefined;
  } finally {
    traversal.close();
  }
}

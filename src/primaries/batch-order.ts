// Batches fill at different rates, so in `-exec cp -t DIR {} + -exec rm {} +` rm could get to a file first.
import type { Batch } from "../exec/batch.ts";
import { removesPath } from "../exec/programs.ts";
import type { Bytes } from "../system/bytes.ts";
import type { Words } from "../system/processes.ts";
import type { Context } from "./context.ts";

/** For each search, the path of the entry that each of its batches took last. */
const lastPaths = new WeakMap<Context, Map<Batch, Bytes>>();

/** Gives the function that adds an entry's item. A batch that removes files runs after others that hold them. */
export function addingInOrder(
  batch: Batch,
  command: Words,
  context: Context,
): (path: Bytes, item: Bytes) => void {
  const paths = lastPaths.get(context) ?? new Map<Batch, Bytes>();
  lastPaths.set(context, paths);
  const removes = removesPath(command);
  return (path, item) => {
    if (removes)
      for (const [other, last] of paths) if (other !== batch && last === path) batch.runAfter(other);
    paths.set(batch, path);
    batch.add(item);
  };
}

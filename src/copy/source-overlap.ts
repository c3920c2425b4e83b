import type { Bytes } from "../system/bytes.ts";
import { type Mount, readMounts } from "../system/mounts.ts";
import { realPath } from "../system/paths.ts";
import { CopyFailure, unless } from "./failures.ts";

export function isSource(path: Bytes): CopyFailure {
  return new CopyFailure(path, "EINVAL", "create", "it is part of the source, and is not written to");
}

/** Whether a source and the destination reach one file system through different mounts, as with a bind mount. */
export function mayOverlapThroughMounts(sources: readonly Bytes[], destination: Bytes): boolean {
  const mounts = sources.length > 0 ? readMounts() : undefined;
  if (!mounts) return false;
  const written = mountsReached(mounts, destination);
  return sources.some((source) =>
    mountsReached(mounts, source).some((read) =>
      written.some((mount) => mount !== read && mount.device === read.device),
    ),
  );
}

/** The mount that holds a directory, and those below it. All of them, if its real path cannot be found. */
function mountsReached(mounts: Mount[], directory: Bytes): Mount[] {
  const real = unless(["EACCES", "ENAMETOOLONG", "ENOENT"], () => realPath(directory));
  if (real === undefined) return mounts;
  const holder = mounts
    .filter(({ path }) => contains(path, real))
    .sort((a, b) => a.path.length - b.path.length)
    .at(-1);
  return mounts.filter((mount) => mount === holder || (mount.path !== real && contains(real, mount.path)));
}

function contains(outer: Bytes, inner: Bytes): boolean {
  return outer === "/" || inner === outer || inner.startsWith(`${outer}/`);
}

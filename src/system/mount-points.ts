// Tells a mount point from an ordinary directory, so that removing a tree never empties one.
import type { Bytes } from "./bytes.ts";
import { readMounts } from "./mounts.ts";
import { HERE, splitPath } from "./paths.ts";
import type { Handle, System } from "./system.ts";

/** statx(2)'s STATX_ATTR_MOUNT_ROOT. */
const MOUNT_ROOT = 0x2000;

export class MountPoints {
  private readonly system: System;
  private table: { readonly paths: ReadonlySet<Bytes>; readonly names: ReadonlySet<Bytes> } | undefined;

  constructor(system: System) {
    this.system = system;
  }

  /** `realPath` gives the same directory's real path. It is called only if a mount point has that name. */
  has(at: Handle, path: Bytes, realPath: () => Bytes): boolean {
    const { directory, name } = splitPath(path);
    const { device, attributes = 0 } = this.system.stat(at, path, false);
    if ((attributes & MOUNT_ROOT) !== 0) return true;
    if (device !== this.system.stat(at, directory || HERE, true).device) return true;
    // A bind mount can have its parent's device. Where the kernel does not flag it, the mount table lists it.
    if (this.table === undefined) {
      const paths = readMounts()?.map((mount) => mount.path) ?? [];
      this.table = { paths: new Set(paths), names: new Set(paths.map((each) => splitPath(each).name)) };
    }
    return this.table.names.has(name) && this.table.paths.has(realPath());
  }
}

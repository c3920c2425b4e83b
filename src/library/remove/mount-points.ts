import { readMounts } from "../../system/mounts.ts";
import { HERE } from "../../system/paths.ts";
import type { System } from "../../system/system.ts";
import type { Entry } from "../../traversal/entry.ts";

/** statx(2)'s STATX_ATTR_MOUNT_ROOT. */
const MOUNT_ROOT = 0x2000;

export class MountPoints {
  private readonly system: System;
  private paths: ReadonlySet<string> | undefined = undefined;

  constructor(system: System) {
    this.system = system;
  }

  /** The entry must lie below a root, and its path must hold no link. A failure is reported, and gives undefined. */
  has(entry: Entry): boolean | undefined {
    return entry.attempt((at, name) => {
      const { device, attributes = 0 } = this.system.stat(at, name, false);
      if ((attributes & MOUNT_ROOT) !== 0 || device !== this.system.stat(at, HERE, true).device) return true;
      // A bind mount can have its parent's device. Where the kernel does not flag it, the mount table lists it.
      this.paths ??= new Set(readMounts()?.map(({ path }) => path));
      return this.paths.has(entry.path);
    });
  }
}

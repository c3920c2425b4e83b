import type { Stat, Whole } from "../system/stat.ts";
import type { Folders } from "./folders.ts";
import type { Run } from "./run.ts";
import type { Target } from "./target.ts";

export interface FirstCopy extends Target {
  /** Undefined for a copy that a dry run would have written. */
  readonly inode: Whole | undefined;
  namesLeft: number;
}

/**
 * Where each file with several names was first copied to. It is forgotten once all have been seen.
 * Where symlinks are followed, any file may turn up any number of times.
 */
export class HardLinks {
  readonly #run: Run;
  readonly #folders: Folders;
  readonly #devices = new Map<Whole, Map<Whole, FirstCopy>>();

  constructor(run: Run, folders: Folders) {
    this.#run = run;
    this.#folders = folders;
  }

  firstCopyOf(stat: Stat): FirstCopy | undefined {
    const copies = this.#devices.get(stat.device);
    const first = copies?.get(stat.inode);
    if (!first) return undefined;
    if (!this.#run.follows && --first.namesLeft === 0) copies?.delete(stat.inode);
    // A later source may have replaced it.
    return first.inode === undefined || first.inode === this.#inodeAt(first) ? first : undefined;
  }

  /** `kept` is the file that was at the target already, if it stayed. */
  remember(stat: Stat, target: Target, kept: Stat | undefined): void {
    if (stat.links === 1 && !this.#run.follows) return;
    const inode = kept?.inode ?? (this.#run.request.dryRun ? undefined : this.#inodeAt(target));
    const copies = this.#devices.get(stat.device) ?? new Map<Whole, FirstCopy>();
    copies.set(stat.inode, { folder: target.folder, name: target.name, inode, namesLeft: stat.links - 1 });
    this.#devices.set(stat.device, copies);
  }

  #inodeAt({ folder, name }: Target): Whole | undefined {
    return this.#folders.statIn(folder, name)?.inode;
  }
}

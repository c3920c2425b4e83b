import type { Stat, Whole } from "../system/stat.ts";
import type { Run } from "./copy-run.ts";
import type { Directories, Target } from "./target-directories.ts";

export interface FirstCopy extends Target {
  /** Undefined for a copy that a dry run would have written. */
  readonly inode: Whole | undefined;
  namesLeft: number;
}

function keyOf({ directory }: Target, inode: Whole | undefined): string {
  return `${directory.identity?.device}:${inode}`;
}

/**
 * Where each file with several names was first copied to. It is forgotten once all have been seen.
 * Where symlinks are followed, any file may turn up any number of times.
 */
export class HardLinks {
  readonly #run: Run;
  readonly #directories: Directories;
  readonly #devices = new Map<Whole, Map<Whole, FirstCopy>>();
  /** The same records by the copy's inode, while that inode still holds the copy. */
  readonly #intact = new Map<string, FirstCopy>();

  constructor(run: Run, directories: Directories) {
    this.#run = run;
    this.#directories = directories;
  }

  firstCopyOf(stat: Stat): FirstCopy | undefined {
    const copies = this.#devices.get(stat.device);
    const first = copies?.get(stat.inode);
    if (!first) return undefined;
    const key = keyOf(first, first.inode);
    const isIntact = this.#intact.get(key) === first;
    if (!this.#run.follows && --first.namesLeft === 0) {
      copies?.delete(stat.inode);
      if (isIntact) this.#intact.delete(key);
    }
    // A later source may have replaced it.
    return first.inode === undefined || (isIntact && first.inode === this.#inodeAt(first))
      ? first
      : undefined;
  }

  /** `kept` is the file that was at the target already, if it stayed. */
  remember(stat: Stat, target: Target, kept: Stat | undefined): void {
    if (stat.links === 1 && !this.#run.follows) return;
    const inode = kept?.inode ?? (this.#run.request.dryRun ? undefined : this.#inodeAt(target));
    const first = { directory: target.directory, name: target.name, inode, namesLeft: stat.links - 1 };
    const copies = this.#devices.get(stat.device) ?? new Map<Whole, FirstCopy>();
    this.#devices.set(stat.device, copies.set(stat.inode, first));
    if (inode !== undefined) this.#intact.set(keyOf(target, inode), first);
  }

  /** Call before overwriting a file. If that is its last link, its inode no longer identifies the copy. */
  forget(target: Target, there: Stat): void {
    if (there.links === 1) this.#intact.delete(keyOf(target, there.inode));
  }

  #inodeAt({ directory, name }: Target): Whole | undefined {
    return this.#directories.statIn(directory, name)?.inode;
  }
}

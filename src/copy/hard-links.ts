import type { Stat, Whole } from "../system/stat.ts";
import type { Target } from "./files.ts";

interface FirstCopy extends Target {
  namesLeft: number;
}

/** Where each file with several names was first copied to. It is forgotten once all have been seen. */
export class HardLinks {
  readonly #devices = new Map<Whole, Map<Whole, FirstCopy>>();
  /** Where symlinks are followed, any file may turn up any number of times. */
  readonly #follows: boolean;

  constructor(follows: boolean) {
    this.#follows = follows;
  }

  firstCopyOf(stat: Stat): Target | undefined {
    if (stat.links === 1 && !this.#follows) return undefined;
    const copies = this.#devices.get(stat.device);
    const first = copies?.get(stat.inode);
    if (first && !this.#follows && --first.namesLeft === 0) copies?.delete(stat.inode);
    return first;
  }

  remember(stat: Stat, { folder, name }: Target): void {
    if (stat.links === 1 && !this.#follows) return;
    const copies = this.#devices.get(stat.device) ?? new Map<Whole, FirstCopy>();
    this.#devices.set(stat.device, copies.set(stat.inode, { folder, name, namesLeft: stat.links - 1 }));
  }
}

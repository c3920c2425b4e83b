// Runs the real traversal down one path. Where a rule would stop it, the rule is recorded and the walk goes
// on, so that every obstacle is named and not only the first.

import type { WalkSettings } from "../../query/settings.ts";
import { type Bytes, isUtf8, NO_BYTES, toText } from "../../system/bytes.ts";
import { joinPath, withSlashes } from "../../system/paths.ts";
import { quote } from "../../system/quote.ts";
import { FileType } from "../../system/stat.ts";
import type { System } from "../../system/system.ts";
import type { Directory } from "../../traversal/directory.ts";
import type { Entry } from "../../traversal/entry.ts";
import { PAUSE, Traversal } from "../../traversal/traversal.ts";
import type { Exclusion } from "../../traversal/traversal-options.ts";
import type { WalkError } from "../../traversal/walk-error.ts";
import { namesBetween } from "./locate.ts";
import type { Wording } from "./wording.ts";

/** An exclusion that can explain itself. */
export interface Guard {
  /** Empty if the entry is not excluded. `isDirectoryAbove` is true for an ancestor of the path asked about. */
  objections(entry: Entry, isDirectoryAbove: boolean): string[];
  within(directory: Directory): Guard;
}

export interface Finding {
  readonly isSelected: boolean;
  /** One line each: what selects the entry, or else what keeps it out. */
  readonly reasons: readonly string[];
}

export interface WhyRequest {
  readonly system: System;
  readonly settings: Readonly<WalkSettings>;
  readonly wording: Wording;
  readonly guards: readonly Guard[];
  /** Why the expression keeps the walk out of this directory, if it does. */
  prunes(directory: Entry): string[];
  judge(entry: Entry): Finding;
}

class Descent {
  private readonly request: WhyRequest;
  private readonly root: Bytes;
  private readonly names: readonly Bytes[];
  private readonly obstacles: string[] = [];
  private readonly errors: WalkError[] = [];
  /** The depth of the deepest component of the path that the traversal has found. */
  private met = -1;
  /** A name on disk that is the wanted one in another Unicode normalization form. */
  private lookalike: { depth: number; name: Bytes; by: string } | undefined = undefined;

  constructor(request: WhyRequest, root: Bytes, names: readonly Bytes[]) {
    this.request = request;
    this.root = root;
    this.names = names;
  }

  run(): Finding {
    const { system, settings } = this.request;
    const traversal = new Traversal(system, [this.root], {
      ...settings,
      order: "pre",
      minDepth: 0,
      maxDepth: this.names.length,
      threads: 1,
      onError: (error) => this.isOnTheWay(error) && this.errors.push(error),
      exclusion: this.alongPath(this.request.guards),
    });
    try {
      let last: Entry | undefined;
      for (let entry = traversal.next(); entry !== undefined; entry = traversal.next()) {
        if (entry === PAUSE) continue;
        if (entry.depth === this.names.length) return this.arrive(entry);
        this.passThrough(entry);
        last = entry.keep();
      }
      return { isSelected: false, reasons: [...this.obstacles, this.deadEnd(last)] };
    } finally {
      traversal.close();
    }
  }

  private isOnTheWay({ depth, rawPath }: WalkError): boolean {
    return depth === 0 || `/${withSlashes(rawPath)}`.endsWith(`/${this.names[depth - 1]}`);
  }

  private alongPath(guards: readonly Guard[]): Exclusion {
    return {
      excludes: (entry) => {
        const { depth } = entry;
        const wanted = this.names[depth - 1];
        if (wanted !== undefined && entry.name !== wanted) {
          const [have, want] = [toText(entry.name).normalize(), toText(wanted).normalize()];
          if (have.toUpperCase() === want.toUpperCase() && isUtf8(wanted))
            this.lookalike = {
              depth,
              name: entry.name,
              by: have === want ? "Unicode normalization" : "case",
            };
          return true;
        }
        this.met = depth;
        for (const guard of guards)
          this.obstacles.push(...guard.objections(entry, depth < this.names.length));
        return false;
      },
      within: (directory) => this.alongPath(guards.map((guard) => guard.within(directory))),
      // With one thread there is no scanner, so the guards see every listing.
      markers: [],
    };
  }

  private isInRange({ depth }: Entry): boolean {
    const { minDepth, maxDepth } = this.request.settings;
    return depth >= minDepth && depth <= maxDepth;
  }

  private passThrough(entry: Entry): void {
    const mayPrune = entry.type === FileType.Directory && this.request.settings.order !== "post";
    if (mayPrune && this.isInRange(entry)) this.obstacles.push(...this.request.prunes(entry));
    entry.pruned = false;
  }

  private arrive(entry: Entry): Finding {
    const { settings, wording } = this.request;
    const { depth } = entry;
    if (depth > settings.maxDepth) {
      this.obstacles.push(
        `its depth is ${depth}, past ${wording.maxDepth} ${settings.maxDepth} (use ${wording.maxDepth} ${depth})`,
      );
    } else if (depth < settings.minDepth) {
      const limit = `${wording.minDepth} ${settings.minDepth}`;
      this.obstacles.push(
        depth === 0
          ? `it is a root, and ${limit} leaves roots out`
          : `its depth is ${depth}, short of ${limit} (use ${wording.minDepth} ${depth})`,
      );
    }
    const { isSelected, reasons } = this.request.judge(entry);
    const errors = this.errors.map(({ message }) => message);
    if (isSelected && this.obstacles.length === 0) return { isSelected, reasons: [...reasons, ...errors] };
    return { isSelected: false, reasons: [...this.obstacles, ...(isSelected ? [] : reasons), ...errors] };
  }

  /** Why the traversal yielded nothing after `last`. */
  private deadEnd(last: Entry | undefined): string {
    const { settings, wording } = this.request;
    const error = this.errors.at(-1);
    if (error !== undefined) return error.code === "ELOOP" ? error.message : `cannot read ${error.message}`;
    const directory = last?.path ?? NO_BYTES;
    const name = this.names[last?.depth ?? -1] ?? this.root;
    const onOtherDevice = (path: Bytes): string =>
      `${quote(path)} is on another file system (${wording.crossDevices})`;
    if (last === undefined || this.met > last.depth) return onOtherDevice(joinPath(directory, name));
    if (last.type === FileType.Symlink && !last.follows) {
      return `${quote(directory)} is a symbolic link, which is not followed (${wording.follow})`;
    }
    if (last.type !== FileType.Directory) return `${quote(directory)} is not a folder`;
    const above = last.directory.identity;
    const hasCrossed = settings.mountPoints !== "enter" && above && above.device !== last.stat()?.device;
    if (hasCrossed) return onOtherDevice(directory);
    const { lookalike } = this;
    const hint =
      lookalike?.depth === last.depth + 1
        ? `, but ${quote(lookalike.name)} there differs from it only by ${lookalike.by}`
        : "";
    return `there is no ${quote(name)} in ${quote(directory)}${hint}`;
  }
}

/** A path is in the results if the walk of any one root yields it. */
export function descendAll(request: WhyRequest, roots: readonly Bytes[], path: Bytes): Finding {
  const reasons: string[] = [];
  for (const root of roots) {
    const names = namesBetween(root, path, request.settings.follow);
    const finding = names && new Descent(request, root, names).run();
    if (finding?.isSelected) return finding;
    reasons.push(...(finding?.reasons ?? []));
  }
  if (reasons.length > 0) return { isSelected: false, reasons: [...new Set(reasons)] };
  const where = roots.length === 1 ? `the root ${quote(roots[0] as Bytes)}` : "any of the roots";
  return { isSelected: false, reasons: [`it is not under ${where}`] };
}

// Checks a directory, before it is removed, for entries that the search excludes or skips.
import type { Bytes } from "../../system/bytes.ts";
import { isIoFailure } from "../../system/errors.ts";
import { joinPath } from "../../system/paths.ts";
import { quote } from "../../system/quote.ts";
import { FileType } from "../../system/stat.ts";
import { Directory } from "../../traversal/directory.ts";
import { Entry } from "../../traversal/entry.ts";
import type { Exclusion } from "../../traversal/traversal-options.ts";
import type { WalkError } from "../../traversal/walk-error.ts";
import type { Context } from "../context.ts";
import { skippingFor } from "../ignoring.ts";
import { outerError, walkSubtree } from "./subtree.ts";

const MAX_LISTED = 3;

/** Applies an exclusion to an entry of any directory, and caches the rules of each directory. */
class Rules {
  private readonly outermost: Exclusion;
  private readonly inside = new WeakMap<Directory, Exclusion>();

  constructor(outermost: Exclusion) {
    this.outermost = outermost;
  }

  excludes(entry: Entry): boolean {
    const missing: Directory[] = [];
    let known = entry.directory;
    for (; known.depth >= 0 && !this.inside.has(known); known = known.parent as Directory)
      missing.push(known);
    let rules = this.inside.get(known) ?? this.outermost;
    for (const directory of missing.reverse()) {
      rules = rules.within(directory);
      this.inside.set(directory, rules);
    }
    return rules.excludes(entry);
  }
}

export class Survey {
  private readonly context: Context;
  /** What the user excluded by name or by a test. It must not be removed. */
  private readonly protecting: Rules[];
  /** Hidden and ignored entries. They are removed with their directory, as by `rm -r`. */
  private readonly hiding: Rules | undefined;

  constructor(context: Context) {
    const { excludes, markers, ...hiding } = context.settings.skip ?? { git: "off" };
    const byName = excludes || markers ? [skippingFor({ git: "off", excludes, markers }, context)] : [];
    const hides =
      hiding.git !== "off" || hiding.hidden || hiding.dotIgnore || hiding.fdGlobal || hiding.named;
    this.context = context;
    this.protecting = [...context.writtenExclusions(), ...byName].map((exclusion) => new Rules(exclusion));
    this.hiding = hides ? new Rules(skippingFor(hiding, context)) : undefined;
  }

  /** Why the directory must not be removed. If it may be, this warns of the hidden and ignored entries in it. */
  objectionTo(top: Entry, root: Bytes, isMountPoint: (entry: Entry) => boolean): string | undefined {
    const { context, protecting, hiding } = this;
    if (protecting.length === 0 && hiding === undefined) return undefined;
    let objection: string | undefined;
    const named: string[] = [];
    let hiddenCount = 0;
    let hiddenDepth = Number.POSITIVE_INFINITY;
    const onError = (error: WalkError): void => {
      // Permission errors are left to the removal, which meets and reports them too.
      if (isIoFailure(error)) objection ??= `cannot read ${outerError(top, error).message}`;
    };
    // The rules need the outer search's paths and depths, so each entry is mirrored under that search's directories.
    let directory = top.directory;
    const twin = new Entry(directory, "never", (error) => context.report(error));
    walkSubtree(top, root, context.host.system, { onError }, (entry) => {
      if (entry.afterContents) {
        directory.descriptors.close(directory);
        directory = directory.parent as Directory;
        return;
      }
      if (entry.depth > 0 && objection === undefined) {
        twin.moveToPath(directory, entry.name, entry.type);
        if (protecting.some((rules) => rules.excludes(twin)) || twin.isUnknown)
          objection = `it holds ${quote(twin.path)}, which ${twin.isUnknown ? "may be" : "is"} excluded`;
        if (entry.depth <= hiddenDepth) {
          const isHidden = hiding?.excludes(twin) === true;
          hiddenDepth = isHidden ? entry.depth : Number.POSITIVE_INFINITY;
          if (isHidden && ++hiddenCount <= MAX_LISTED) named.push(quote(twin.path));
        }
      }
      if (entry.type !== FileType.Directory) return;
      const isDone = objection !== undefined || (protecting.length === 0 && entry.depth >= hiddenDepth);
      entry.pruned = isDone || isMountPoint(entry);
      const prefix = directory.depth < 0 ? joinPath(top.localPath, "") : undefined;
      directory = new Directory(directory.descriptors, directory, entry.localPath, prefix);
    });
    if (objection === undefined && hiddenCount > 0) {
      const more = hiddenCount > MAX_LISTED ? ` and ${hiddenCount - MAX_LISTED} more` : "";
      context.host.warn(
        `with ${quote(top.path)} go these hidden or ignored entries: ${named.join(", ")}${more}`,
      );
    }
    return objection;
  }
}

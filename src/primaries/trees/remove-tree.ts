// Removes an entry with all below it. It is the same walk as that of -delete, which opens each directory from
// its parent and through no link, so nothing outside the tree can be reached by a rename or a swap.
import type { Bytes } from "../../system/bytes.ts";
import { asSystemError } from "../../system/errors.ts";
import { MountPoints } from "../../system/mount-points.ts";
import { realPath, splitPath } from "../../system/paths.ts";
import { quote } from "../../system/quote.ts";
import { FileType, isSameFile } from "../../system/stat.ts";
import { type Handle, WORKING_DIRECTORY } from "../../system/system.ts";
import type { Entry } from "../../traversal/entry.ts";
import type { WalkError } from "../../traversal/walk-error.ts";
import type { Context, Remove } from "../context.ts";
import { outerPath, reasonOf, walkSubtree } from "./subtree.ts";
import { Survey } from "./survey.ts";

export class TreeRemover {
  private readonly context: Context;
  private readonly survey: Survey;
  private readonly mountPoints: MountPoints;

  constructor(context: Context) {
    this.context = context;
    this.survey = new Survey(context);
    this.mountPoints = new MountPoints(context.host.system);
  }

  /** Returns whether the whole tree was removed. Every failure has been reported. */
  removeTree(top: Entry, remove: Remove): boolean {
    const { directory, name } = splitPath(top.localPath);
    const root = (directory + name) as Bytes;
    try {
      if (top.depth > 0 && top.type !== FileType.Directory) {
        remove(top.directory.descriptor(), name, false, top.path);
        return true;
      }
      const objection = this.objectionTo(top, root, name);
      if (objection === undefined) return this.removeAll(top, root, remove);
      this.context.fail(`cannot delete ${quote(top.path)}: ${objection}`);
      return false;
    } catch (error) {
      return this.tolerate(top.path, asSystemError(error));
    }
  }

  /** Why `removeTree` would leave the entry whole, if it would. Nothing is removed. */
  refusalOf(top: Entry): string | undefined {
    const { directory, name } = splitPath(top.localPath);
    try {
      return this.objectionTo(top, (directory + name) as Bytes, name);
    } catch (error) {
      return asSystemError(error).message;
    }
  }

  private objectionTo(top: Entry, root: Bytes, name: Bytes): string | undefined {
    const { system } = this.context.host;
    if (name === "." || name === "..") return "'/', '.' and '..' are never removed";
    const stat = system.stat(top.directory.descriptor(), root, false);
    if (stat.type !== FileType.Directory)
      return root === top.localPath ? undefined : "it is a link; without the final slash, the link would go";
    if (top.type !== FileType.Directory) return "it has become a folder during the search";
    if (isSameFile(stat, system.stat(WORKING_DIRECTORY, "/" as Bytes, true))) return "it is the root folder";
    return this.survey.objectionTo(top, root, (entry) => {
      try {
        return this.isMountPoint(top, entry);
      } catch (error) {
        // The removal meets the same error, and reports it.
        asSystemError(error);
        return false;
      }
    });
  }

  private removeAll(top: Entry, root: Bytes, remove: Remove): boolean {
    /** For the parent of `top` and each open directory: whether something in it could not be removed. */
    const keeps = [false];
    /** Read errors by depth. An unreadable empty directory can be removed, so report one only if removal fails. */
    const unread = new Map<number, WalkError>();
    const keep = (): void => void keeps.splice(-1, 1, true);
    const fail = (innerPath: Bytes, error: { code: string; message: string }): void => {
      if (!this.tolerate(outerPath(top, innerPath), error, innerPath !== root)) keep();
    };
    const onError = (error: WalkError): void => {
      if (error.depth === keeps.length - 2) unread.set(error.depth, error);
      else fail(error.rawPath, { code: error.code, message: reasonOf(error) });
    };
    const step = (entry: Entry): void => {
      const isDirectory = entry.type === FileType.Directory;
      if (isDirectory && !entry.afterContents) {
        // Keep the directory until it is known not to be a mount point, since the check may throw.
        entry.pruned = true;
        keeps.push(true);
        if (this.isMountPoint(top, entry))
          this.context.fail(`cannot delete ${quote(outerPath(top, entry.path))}: it is a mount point`);
        else entry.pruned = keeps[keeps.length - 1] = false;
      } else if (isDirectory && keeps.pop()) keep();
      else if (entry.hasFailed) keep();
      else if (this.context.dryRun && unread.has(entry.depth)) {
        // It would go only if it is empty, which a dry run cannot find out.
        const reason = reasonOf(unread.get(entry.depth) as WalkError);
        this.context.fail(`cannot tell whether ${quote(outerPath(top, entry.path))} would go: ${reason}`);
        keep();
      } else remove(handleFor(top, entry), entry.localPath, isDirectory, outerPath(top, entry.path));
    };
    walkSubtree(top, root, this.context.host.system, { changesTree: true, onError }, (entry) => {
      try {
        step(entry);
      } catch (error) {
        const cause = unread.get(entry.depth);
        const failure = asSystemError(error);
        fail(entry.path, cause ? { code: cause.code, message: reasonOf(cause) } : failure);
        if (failure.code === "ENOENT" && entry.pruned) keeps[keeps.length - 1] = false;
      }
      if (entry.afterContents) unread.delete(entry.depth);
    });
    return !keeps[0];
  }

  /** Reports a failure and returns false, unless the entry is already gone and that is acceptable. */
  private tolerate(
    path: Bytes,
    { code, message }: { code: string; message: string },
    isBelow = false,
  ): boolean {
    const { ignoresVanished, sortBy } = this.context.settings;
    // Under -sort, a match may already have been removed along with a match from another root.
    if (code === "ENOENT" && (isBelow || ignoresVanished || sortBy)) return true;
    this.context.fail(`cannot delete ${quote(path)}: ${message}`);
    return false;
  }

  private isMountPoint(top: Entry, entry: Entry): boolean {
    const real = (): Bytes => realPath(outerPath(top, entry.path));
    return this.mountPoints.has(handleFor(top, entry), entry.localPath, real);
  }
}

function handleFor(top: Entry, entry: Entry): Handle {
  return (entry.depth === 0 ? top : entry).directory.descriptor();
}

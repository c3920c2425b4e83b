import type { Bytes } from "../system/bytes.ts";
import { HEADER_LENGTH, recordType } from "../system/listing.ts";
import { parentOf, splitPath, topOf } from "../system/paths.ts";
import { FileType } from "../system/stat.ts";
import type { Directory } from "../traversal/directory.ts";
import type { Entry } from "../traversal/entry.ts";
import type { Disk } from "./disk.ts";
import type { IgnoreSources } from "./ignore-files.ts";
import { ignores, type Scope, shows, type Verdict } from "./scope.ts";
import { orUnknown, UnknownAnswer } from "./unknown-answer.ts";

/** How an entry stands to git's index. A repository's own data is "outside" its work tree. */
export type Tracking = "tracked" | "holds tracked" | "untracked" | "repository" | "outside";

/** Gives git's verdict on an entry of any walk, whether or not that walk skips what is ignored. */
export class Verdicts {
  private readonly sources: IgnoreSources;
  private readonly disk: Disk;
  private readonly scopes = new WeakMap<Directory, Scope>();

  constructor(sources: IgnoreSources, disk: Disk) {
    this.sources = sources;
    this.disk = disk;
  }

  /** The verdict to use for deciding whether the entry may be deleted. */
  on(entry: Entry): Verdict {
    return orUnknown(() => {
      const isLink = this.isFollowedLink(entry);
      const isDirectory = entry.type === FileType.Directory;
      const verdict = this.onName(entry, isDirectory && !isLink);
      if (!isLink || verdict instanceof UnknownAnswer) return verdict;
      // Some actions reach the link and others its target, so an answer must hold for both.
      const ofTarget = this.atPath(this.disk.realPath(entry.path), isDirectory, true);
      if (ofTarget instanceof UnknownAnswer || ignores(ofTarget) === ignores(verdict)) return ofTarget;
      const which = ignores(verdict) ? "this link but not its target" : "this link's target but not the link";
      return new UnknownAnswer(entry.path, `Git ignores ${which}`);
    });
  }

  /** The verdict to use for deciding whether to skip the file that `path` leads to. */
  onTarget(path: Bytes, isDirectory: boolean): Verdict {
    return orUnknown(() => this.atPath(this.disk.realPath(path), isDirectory, false));
  }

  /** The verdict to use for deciding whether to skip a root. */
  onRoot(root: Entry): Verdict {
    const isDirectory = root.type === FileType.Directory;
    return orUnknown(() =>
      isDirectory || this.isFollowedLink(root)
        ? this.onTarget(root.path, isDirectory)
        : this.atPath(root.path, false, false),
    );
  }

  trackingOf(entry: Entry): Tracking | UnknownAnswer {
    return orUnknown(() => {
      const isDirectory = entry.type === FileType.Directory && !this.isFollowedLink(entry);
      const isRoot = entry.depth === 0;
      // A directory may be spelled "." or "link/", so only its real path gives its name.
      const path = isRoot && isDirectory ? this.disk.realPath(entry.path) : entry.localPath;
      const { name } = splitPath(path);
      const scope = isRoot ? this.sources.inDirectoryAt(parentOf(path)) : this.scopeOf(entry.directory);
      const tracked = scope.workTree?.withoutIndex ?? scope.tracked;
      if (tracked instanceof UnknownAnswer) throw tracked;
      if (tracked?.lists(name)) return "tracked";
      if (tracked?.holds(name)) return "holds tracked";
      if (
        scope.isDataName(name) ||
        this.isRepository(path, isDirectory, isRoot ? undefined : entry.directory)
      )
        return "repository";
      return scope.workTree?.real ? "untracked" : "outside";
    });
  }

  /** Whether the entry is a symlink that the walk follows. */
  isFollowedLink(entry: Entry): boolean {
    const { type, text, start, directory } = entry;
    // A broken symlink is judged as a link.
    if (!entry.follows || type === FileType.Symlink || type === FileType.Unknown) return false;
    // A root, or a directory visited after its contents, has no record in a listing.
    const listed = start > 0 ? recordType(text, start - HEADER_LENGTH) : FileType.Unknown;
    return listed === FileType.Unknown
      ? this.sources.isLink(entry.localPath, directory)
      : listed === FileType.Symlink;
  }

  /** The scope in a directory of the walk. Its `tracked` says what the index holds there. */
  scopeOf(directory: Directory): Scope {
    let scope = this.scopes.get(directory);
    if (scope) return scope;
    const pending: Directory[] = [];
    for (let above = directory; !scope && above.depth >= 0; scope = this.scopes.get(above)) {
      pending.push(above);
      above = above.parent as Directory;
    }
    for (const above of pending.reverse()) {
      scope = scope ? this.sources.inSubdirectory(scope, above) : this.sources.inRoot(above);
      this.scopes.set(above, scope);
    }
    return scope as Scope;
  }

  private onName(entry: Entry, isDirectory: boolean): Verdict {
    // A directory may be spelled "." or "link/", so only its real path gives its name.
    if (entry.depth === 0)
      return this.atPath(isDirectory ? this.disk.realPath(entry.path) : entry.path, isDirectory, true);
    const { directory, text, start, end } = entry;
    const scope = this.scopeOf(directory);
    const verdict = scope.decide(text, start, end, isDirectory);
    if (shows(verdict)) return verdict;
    if (scope.isDataName(entry.name) || this.isRepository(entry.name, isDirectory, directory))
      return undefined;
    return scope.workTree?.withoutIndex ?? verdict;
  }

  /** The last name in `path` is not followed. */
  private atPath(path: Bytes, isDirectory: boolean, needsIndex: boolean): Verdict {
    const name = (topOf(path) === path ? "" : splitPath(path).name) as Bytes;
    if (name === "" || this.isRepository(path, isDirectory, undefined)) return undefined;
    const scope = this.sources.inDirectoryAt(parentOf(path));
    const verdict = scope.isDataName(name) ? undefined : scope.decide(name, 0, name.length, isDirectory);
    return needsIndex && !shows(verdict) ? (scope.workTree?.withoutIndex ?? verdict) : verdict;
  }

  /** As to `git clean`, a directory that cannot be searched is an ordinary one. Nothing in it can be reached. */
  private isRepository(path: Bytes, isDirectory: boolean, directory: Directory | undefined): boolean {
    const answer = orUnknown(() => this.sources.workTrees.isRepository(path, isDirectory, directory));
    if (answer instanceof UnknownAnswer && answer.reason.code !== "EACCES") throw answer;
    return answer === true;
  }
}

// One call of `remove`. A single walk, which follows no link, leads from a trusted directory down to each match,
// and removes through the descriptors that it opened on the way.
import { parse, relative, resolve } from "node:path";
import type { Walk } from "../../evaluate/deepening.ts";
import { Search } from "../../evaluate/search.ts";
import { directoryOf } from "../../glob/settings.ts";
import { absolutePath } from "../../glob/task-patterns.ts";
import type { Remove } from "../../primaries/context.ts";
import { compileRemove, removeEntry } from "../../primaries/delete.ts";
import { combine } from "../../query/expression.ts";
import { defaultSettings } from "../../query/settings.ts";
import { type Bytes, toBytes, toText } from "../../system/bytes.ts";
import { asSystemError, SystemError } from "../../system/errors.ts";
import { MountPoints } from "../../system/mount-points.ts";
import { FileType } from "../../system/stat.ts";
import type { Entry } from "../../traversal/entry.ts";
import { PAUSE } from "../../traversal/traversal.ts";
import { WalkError } from "../../traversal/walk-error.ts";
import { commonAncestor, contains, refuseLinksBetween } from "../absolute-patterns.ts";
import { libraryHost, workingDirectory } from "../library-host.ts";
import type { RemoveOptions } from "./api.ts";
import { RemovalPatterns, type Target } from "./patterns.ts";
import { type Scope, Scopes } from "./scope.ts";

/** A directory that the walk is in. */
interface Frame {
  readonly scope: Scope | undefined;
  /** Something in it stays, or may. */
  isNeeded: boolean;
  /** What has gone from it although no pattern matched it. It is listed only if the directory stays. */
  readonly emptied: Bytes[];
}

/** Where the walk starts: one directory for each drive. */
function startsOf(targets: readonly Target[]): string[] {
  const starts = new Map<string, string>();
  for (const { directory, trusted } of targets) {
    const drive = parse(directory).root.toLowerCase();
    starts.set(drive, commonAncestor(commonAncestor(directory, trusted), starts.get(drive) ?? directory));
  }
  return [...starts.values()];
}

export class Removal {
  private readonly cwd: string;
  private readonly home: string;
  private readonly signal: AbortSignal | undefined;
  private readonly scopes: Scopes;
  private readonly search: Search;
  private readonly walk: Walk;
  private readonly remove: Remove;
  private readonly mountPoints: MountPoints;
  private readonly frames: Frame[] = [];
  private readonly removed: Bytes[] = [];
  private readonly errors: WalkError[] = [];

  constructor(source: readonly string[], options: RemoveOptions) {
    const { ignore = [], dot = false, force = false, dryRun, signal } = options;
    this.cwd = directoryOf(options.cwd);
    this.signal = signal;
    const patterns = new RemovalPatterns(source, [ignore].flat(), this.cwd, force);
    this.home = patterns.home;
    this.scopes = new Scopes(patterns, dot);
    for (const { trusted, directory, pattern } of patterns.targets)
      refuseLinksBetween(trusted, directory, pattern);
    for (const directory of force ? [] : [this.home, workingDirectory()]) {
      if (directory === undefined || !this.scopes.ofDirectory(directory)?.goes) continue;
      throw new TypeError(
        `cannot remove the working folder ${JSON.stringify(directory)}; pass 'force' to allow that`,
      );
    }
    const query = {
      roots: startsOf(patterns.targets).map((start) => toBytes(absolutePath(start, "."))),
      settings: { ...defaultSettings(), order: "both" },
      expression: combine("and", []),
      consumer: { kind: "yield", needsStat: false },
    } as const;
    this.search = new Search(query, libraryHost(), {
      onError: (error) => this.report(error),
      pinsDirectories: true,
    });
    this.remove = dryRun ? () => {} : compileRemove(this.search);
    this.mountPoints = new MountPoints(this.search.host.system);
    this.walk = this.search.open();
  }

  /** Does a bounded amount of work, and says whether there is more. */
  step(): boolean {
    if (this.signal?.aborted) throw this.signal.reason;
    for (let entry = this.search.next(); entry !== PAUSE; entry = this.search.next()) {
      if (entry === undefined) return false;
      if (entry.afterContents) this.leave(entry);
      else this.visit(entry);
    }
    return true;
  }

  close(): void {
    this.walk.close();
  }

  /** The paths that were removed, spelled from `cwd` as it was given. Throws if there were errors. */
  finish(): string[] {
    const spell = (path: string): string =>
      contains(this.home, path) ? resolve(this.cwd, relative(this.home, path)) : path;
    const texts = this.removed.sort().map((path) => resolve(toText(path)));
    const removed = this.home === this.cwd ? texts : texts.map(spell);
    const { errors } = this;
    if (errors.length === 0) return removed;
    const more = errors.length > 1 ? ` (and ${errors.length - 1} more)` : "";
    const error = new AggregateError(errors, `cannot remove ${errors[0]?.message}${more}`);
    throw Object.assign(error, { name: "RemoveFailedError", removed });
  }

  private visit(entry: Entry): void {
    const isDirectory = entry.type === FileType.Directory;
    const scope = entry.isUnknown ? undefined : this.scopeOf(entry, isDirectory);
    if (isDirectory) {
      entry.pruned = scope === undefined || (scope.goes && !this.mayEmpty(entry));
      this.frames.push({ scope: entry.pruned ? undefined : scope, isNeeded: false, emptied: [] });
    } else this.settle(entry, scope);
  }

  /** A mount point cannot be removed, and emptying it would destroy files that belong elsewhere. */
  private mayEmpty(directory: Entry): boolean {
    // The walk starts at a real path and follows no link, so the entry's path is real.
    const isMountPoint = directory.attempt((at, name) =>
      this.mountPoints.has(at, name, () => directory.path),
    );
    if (isMountPoint) directory.report(new SystemError("EBUSY", "rmdir", "it is a mount point"));
    return isMountPoint === false;
  }

  private scopeOf(entry: Entry, isDirectory: boolean): Scope | undefined {
    if (entry.depth === 0) return isDirectory ? this.scopes.ofDirectory(toText(entry.path)) : undefined;
    const above = this.frames.at(-1)?.scope;
    return above && this.scopes.ofEntry(above, entry.path, isDirectory);
  }

  private leave(entry: Entry): void {
    const { scope, isNeeded, emptied } = this.frames.pop() as Frame;
    if (this.settle(entry, isNeeded || entry.isUnknown ? undefined : scope)) return;
    for (const path of emptied) this.removed.push(path);
  }

  /** Removes the entry if it is to go, and says whether it is gone. */
  private settle(entry: Entry, scope: Scope | undefined): boolean {
    const parent = this.frames.at(-1);
    if (parent === undefined) return false;
    if (!scope?.goes) {
      parent.isNeeded = true;
      return false;
    }
    try {
      removeEntry(entry, this.remove);
      (scope.isMatched ? this.removed : parent.emptied).push(entry.path);
      return true;
    } catch (error) {
      const failure = new WalkError(asSystemError(error), entry.path, entry.depth);
      this.report(failure);
      return failure.code === "ENOENT";
    }
  }

  private report(error: WalkError): void {
    if (error.code === "ENOENT") return;
    this.errors.push(error);
    const frame = this.frames.at(-1);
    if (frame !== undefined) frame.isNeeded = true;
  }
}

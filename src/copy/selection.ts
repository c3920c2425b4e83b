// Turns the traversal of one source into the steps of its copy, by the same evaluator as a search.
import { compileExpression } from "../evaluate/compile.ts";
import { planSearch } from "../evaluate/plan.ts";
import type { Context } from "../primaries/context.ts";
import type { Host } from "../primaries/host.ts";
import type { Predicate } from "../primaries/primary.ts";
import { primaryOf } from "../primaries/registry.ts";
import type { Bytes } from "../system/bytes.ts";
import type { Place } from "../system/copy.ts";
import { FileType, type Stat } from "../system/stat.ts";
import type { Entry } from "../traversal/entry.ts";
import { PAUSE, Traversal } from "../traversal/traversal.ts";
import { isOurTemporary } from "./draft.ts";
import { CopyFailure, failingAt, failureAt, replaced } from "./failures.ts";
import type { CopyRequest } from "./request.ts";

/** An entry to be copied. It is good until the next one is asked for, and its methods throw CopyFailures. */
export interface Source {
  readonly name: Bytes;
  readonly path: Bytes;
  readonly type: FileType;
  stat(): Stat;
  place(): Place;
}

export interface SourceFolder {
  readonly name: Bytes;
  readonly depth: number;
  /** From before it was read. */
  readonly stat: Stat;
  path(): Bytes;
}

/** Each "enter" has its "leave". "pass" is an entry that is not copied, or a moment to yield. */
export type Step =
  | { readonly kind: "enter"; readonly folder: SourceFolder }
  | { readonly kind: "file" | "leave"; readonly source: Source }
  | { readonly kind: "failure"; readonly failure: CopyFailure }
  | { readonly kind: "pass" };

const PASS: Step = { kind: "pass" };

class EntrySource implements Source {
  readonly #entry: Entry;

  constructor(entry: Entry) {
    this.#entry = entry;
  }
  get name(): Bytes {
    return this.#entry.name;
  }
  get path(): Bytes {
    return this.#entry.path;
  }
  get type(): FileType {
    return this.#entry.type;
  }
  stat(): Stat {
    const error = this.#entry.tryStat();
    if (error) throw failureAt(this.path, error);
    return this.#entry.stat() as Stat;
  }
  place(): Place {
    return {
      at: failingAt(this.path, () => this.#entry.directory.descriptor()),
      name: this.#entry.localPath,
    };
  }
}

export interface WalkNeeds {
  /** Whether every file's metadata will be asked for. */
  readonly stats: boolean;
  readonly maxOpen: number;
}

export class Selection {
  readonly #request: CopyRequest;
  readonly #traversal: Traversal;
  readonly #evaluate: Predicate;
  readonly #minDepth: number;
  /** Steps that are ready, in order. */
  readonly #ready: Step[] = [];
  /** The folders around the current entry. Only the first `#entered` have had their step. */
  readonly #folders: (SourceFolder | undefined)[] = [];
  #entered = 0;
  #entry: Entry | undefined;

  constructor(host: Host, request: CopyRequest, root: Bytes, needs: WalkNeeds) {
    this.#request = request;
    const fail = (failure: CopyFailure): void => void this.#ready.push({ kind: "failure", failure });
    const context = contextFor(host, request, {
      fail: (message = "the selection failed") =>
        fail(new CopyFailure(this.#entry?.path ?? root, "EINVAL", "select", "").saying(message)),
      report: ({ rawPath, code, operation, message }) =>
        fail(new CopyFailure(rawPath, code, operation, "").saying(message)),
    });
    const { evaluate, options } = planSearch(request.query.expression, context, context.report);
    this.#minDepth = options.minDepth;
    this.#evaluate = evaluate;
    this.#traversal = new Traversal(host.system, [root], {
      ...options,
      order: "both",
      minDepth: 0,
      maxOpen: needs.maxOpen,
      // Every folder has to be opened here anyway, so reading ahead pays only when it fetches metadata.
      ...(needs.stats || options.stats === "all" ? { stats: "all" } : { stats: "none", threads: 1 }),
      // It makes the portable back end hold each folder, so that none can be swapped for a link.
      changesTree: host.system.backend === "portable",
    });
  }

  next(): Step | undefined {
    if (this.#ready.length > 0) return this.#ready.shift();
    const entry = this.#traversal.next();
    if (entry === undefined) return this.#ready.shift();
    if (entry !== PAUSE) {
      this.#entry = entry;
      if (entry.type !== FileType.Directory) this.#visitFile(entry);
      else if (entry.afterContents) this.#leave(entry);
      else this.#enter(entry);
    }
    return this.#ready.shift() ?? PASS;
  }

  /** Goes no deeper than the entry that the walk stands on. */
  prune(): void {
    if (this.#entry) this.#entry.pruned = true;
  }

  close(): void {
    this.#traversal.close();
  }

  #chooses(entry: Entry): boolean {
    return entry.depth >= this.#minDepth && this.#evaluate(entry);
  }

  /** Reports an entry for which a test or an exclusion could not be answered. It must not be copied. */
  #refusesAsUnknown(entry: Entry): boolean {
    if (!entry.inDoubt) return false;
    const problem = "not copied, since it is unknown whether it should be";
    this.#ready.push({ kind: "failure", failure: new CopyFailure(entry.path, "EINVAL", "select", problem) });
    return true;
  }

  #isLeftOut(entry: Entry): boolean {
    const { leavesOutDestination, destination, manifest } = this.#request;
    if (manifest !== undefined && isOurTemporary(entry.name)) return true;
    return leavesOutDestination && entry.depth === 1 && entry.name === destination;
  }

  #visitFile(entry: Entry): void {
    if (entry.type === FileType.Unknown || entry.hasFailed || this.#isLeftOut(entry) || !this.#chooses(entry))
      return;
    if (this.#refusesAsUnknown(entry)) return;
    if (entry.type === FileType.Symlink && entry.follows) {
      const failure = new CopyFailure(
        entry.path,
        "ENOENT",
        "follow",
        "the link cannot be followed: it leads nowhere",
      );
      this.#ready.push({ kind: "failure", failure });
      return;
    }
    this.#enterAll();
    this.#ready.push({ kind: "file", source: new EntrySource(entry) });
  }

  #enter(entry: Entry): void {
    const stat = this.#isLeftOut(entry) ? undefined : entry.stat()?.copy();
    const isFolder = stat?.type === FileType.Directory;
    // The answer does not matter for a folder, but the expression may prune it.
    if (isFolder) this.#chooses(entry);
    if (!isFolder || this.#refusesAsUnknown(entry)) {
      if (stat && !isFolder) this.#ready.push({ kind: "failure", failure: replaced(entry.path) });
      entry.pruned = true;
      this.#folders.push(undefined);
      return;
    }
    const { directory, localPath, name, depth } = entry;
    this.#folders.push({ name, depth, stat, path: () => (directory.prefix + localPath) as Bytes });
    if (depth === 0 || !this.#request.onlyNeededFolders) this.#enterAll();
  }

  #enterAll(): void {
    for (; this.#entered < this.#folders.length; this.#entered++) {
      this.#ready.push({ kind: "enter", folder: this.#folders[this.#entered] as SourceFolder });
    }
  }

  #leave(entry: Entry): void {
    this.#folders.pop();
    if (this.#entered <= this.#folders.length) return;
    this.#entered--;
    this.#ready.push({ kind: "leave", source: new EntrySource(entry) });
  }
}

/** A selection holds no actions, so nothing asks for their hooks. */
function contextFor(host: Host, { query }: CopyRequest, errors: Pick<Context, "fail" | "report">): Context {
  const noActions = (): never => {
    throw new TypeError("a copy's selection cannot hold an action");
  };
  const context: Context = {
    host,
    settings: query.settings,
    compile: (expression) =>
      compileExpression(expression, (node) => primaryOf(node).compile(node.operand, context)),
    ...errors,
    quit: noActions,
    addOutput: noActions,
    flush: noActions,
    onFolderChange: noActions,
    onEntry: noActions,
    onPause: noActions,
    onFinish: noActions,
  };
  return context;
}

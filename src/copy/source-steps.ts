// Turns the search of one source into the steps of its copy.
import type { Walk } from "../evaluate/deepening.ts";
import { Search } from "../evaluate/search.ts";
import type { Host } from "../primaries/host.ts";
import type { Bytes } from "../system/bytes.ts";
import type { Place } from "../system/copy-system.ts";
import { FileType, type Stat } from "../system/stat.ts";
import type { Entry } from "../traversal/entry.ts";
import { PAUSE } from "../traversal/traversal.ts";
import { CopyFailure, failingAt, failureAt, replaced } from "./failures.ts";
import type { CopyRequest } from "./request.ts";
import { isOurTemporary } from "./temp-file.ts";

/** An entry to be copied, valid until the next step. Its methods throw CopyFailures. */
export interface Source {
  readonly name: Bytes;
  readonly path: Bytes;
  readonly type: FileType;
  stat(): Stat;
  place(): Place;
}

export interface SourceDirectory {
  readonly name: Bytes;
  readonly depth: number;
  /** Taken before the directory was read, which may change its access time. */
  readonly stat: Stat;
  path(): Bytes;
}

/** Each "enter" has its "leave". "pass" is an entry that is not copied, or a moment to yield. */
export type Step =
  | { readonly kind: "enter"; readonly directory: SourceDirectory }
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
  readonly #search: Search;
  readonly #walk: Walk;
  readonly #ready: Step[] = [];
  /** The directories around the current entry. Only the first `#entered` have had their step. */
  readonly #directories: (SourceDirectory | undefined)[] = [];
  #entered = 0;
  #entry: Entry | undefined;

  constructor(host: Host, request: CopyRequest, root: Bytes, needs: WalkNeeds) {
    this.#request = request;
    const fail = (failure: CopyFailure): void => void this.#ready.push({ kind: "failure", failure });
    const query = {
      ...request.query,
      roots: [root],
      settings: { ...request.query.settings, maxOpen: needs.maxOpen },
      consumer: { kind: "copy", needsStat: needs.stats },
    } as const;
    this.#search = new Search(query, host, {
      onFailure: (message) => fail(new CopyFailure(root, "EINVAL", "select", "").withMessage(message)),
      onError: ({ rawPath, code, operation, message }) =>
        fail(new CopyFailure(rawPath, code, operation, "").withMessage(message)),
      // The native back end always pins directories.
      pinsDirectories: host.system.backend === "portable",
    });
    this.#walk = this.#search.open();
  }

  next(): Step | undefined {
    if (this.#ready.length > 0) return this.#ready.shift();
    const entry = this.#search.next();
    if (entry === undefined) return this.#ready.shift();
    if (entry !== PAUSE) {
      this.#entry = entry;
      if (entry.type !== FileType.Directory) this.#visitFile(entry);
      else if (entry.afterContents) this.#leave(entry);
      else this.#enter(entry);
    }
    return this.#ready.shift() ?? PASS;
  }

  /** Does not descend into the current entry. */
  prune(): void {
    if (this.#entry) this.#entry.pruned = true;
  }

  close(): void {
    this.#walk.close();
  }

  /** Reports an entry for which a test or an exclusion could not be answered. It must not be copied. */
  #refusesAsUnknown(entry: Entry): boolean {
    if (!entry.isUnknown) return false;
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
    if (entry.type === FileType.Unknown || entry.hasFailed || this.#isLeftOut(entry)) return;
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
    const isDirectory = stat?.type === FileType.Directory;
    if (!isDirectory || this.#refusesAsUnknown(entry)) {
      if (stat && !isDirectory) this.#ready.push({ kind: "failure", failure: replaced(entry.path) });
      entry.pruned = true;
      this.#directories.push(undefined);
      return;
    }
    const { directory, localPath, name, depth } = entry;
    this.#directories.push({ name, depth, stat, path: () => (directory.prefix + localPath) as Bytes });
    if (depth === 0 || !this.#request.onlyNeededDirectories) this.#enterAll();
  }

  #enterAll(): void {
    for (; this.#entered < this.#directories.length; this.#entered++) {
      this.#ready.push({ kind: "enter", directory: this.#directories[this.#entered] as SourceDirectory });
    }
  }

  #leave(entry: Entry): void {
    this.#directories.pop();
    if (this.#entered <= this.#directories.length) return;
    this.#entered--;
    this.#ready.push({ kind: "leave", source: new EntrySource(entry) });
  }
}

// What a repository tracks. Git never ignores a file that it tracks, and a search that deletes ignored
// files must not either.

import { type Bytes, precomposed } from "../system/bytes.ts";
import { decodeSavedText } from "../system/decode-text.ts";
import type { PathTable } from "../system/filter.ts";
import { joinPath } from "../system/paths.ts";
import { type Disk, LARGEST_DATA_FILE, parsing } from "./disk.ts";
import type { GitSettings } from "./git-config.ts";
import {
  fromArray,
  type GitIndex,
  type IndexEntries,
  type IndexEntry,
  Mode,
  mergeSplitIndex,
  parseIndex,
  parseTree,
  toArray,
} from "./git-index.ts";
import { GitObjects } from "./git-objects.ts";
import { readHead } from "./git-refs.ts";
import type { Repository } from "./repository.ts";
import { UnknownAnswer } from "./unknown-answer.ts";

/** What all directories of one work tree share. */
interface Store {
  readonly objects: GitObjects;
  readonly hashSize: number;
  readonly isSparse: boolean;
  /** Gives one spelling for all the names that git takes to be the same. */
  readonly fold: ((name: Bytes) => Bytes) | undefined;
}

/**
 * The part of the index that lies below one directory: a range of its sorted entries. Only names are
 * compared, so a question costs the same at any depth.
 */
export class TrackedDirectory {
  private readonly store: Store;
  private readonly entries: IndexEntries;
  private readonly low: number;
  private readonly high: number;
  /** The length of the directory's own path, with which all of the range starts. */
  private readonly offset: number;

  private constructor(store: Store, entries: IndexEntries, low: number, high: number, offset: number) {
    this.store = store;
    this.entries = entries;
    this.low = low;
    this.high = high;
    this.offset = offset;
  }

  /** The top of a work tree. */
  static read(disk: Disk, repository: Repository, settings: GitSettings): TrackedDirectory {
    const objects = new GitObjects(disk, repository.directories.objects);
    const entries = readEntries(disk, repository);
    const { isSparse } = entries;
    const store = { objects, hashSize: repository.hashSize, isSparse, fold: foldingFor(settings) };
    if (store.fold) return TrackedDirectory.of(store, toArray(entries));
    return new TrackedDirectory(store, entries, 0, entries.length, 0);
  }

  private static of(store: Store, unsorted: IndexEntry[]): TrackedDirectory {
    const { fold } = store;
    const entries = sorted(fold ? unsorted.map((entry) => ({ ...entry, path: fold(entry.path) })) : unsorted);
    return new TrackedDirectory(store, entries, 0, entries.length, 0);
  }

  /** Whether files are left out of the work tree, among which there may be ignore files. */
  get isSparse(): boolean {
    return this.store.isSparse;
  }

  /** Whether the index holds `name`, or anything below it. */
  holds(name: Bytes): boolean {
    const folded = this.fold(name);
    // Most names that are asked about are not tracked, and start no path that is.
    if (!this.startsWith(this.firstFrom(folded), folded)) return false;
    return this.lists(name) || this.startsWith(this.firstFrom(`${folded}/`), `${folded}/`);
  }

  /** Whether `name` itself is an entry of the index. */
  lists(name: Bytes): boolean {
    return this.entry(name) !== undefined;
  }

  isSubmodule(name: Bytes): boolean {
    return this.entry(name)?.mode === Mode.Submodule;
  }

  /** The text of a file that a sparse checkout has left out of the work tree. */
  skippedText(name: Bytes): Bytes | undefined {
    const entry = this.isSparse ? this.entry(name) : undefined;
    if (entry?.skippedObject === undefined || entry.mode === Mode.Submodule) return undefined;
    return this.store.objects.read(entry.skippedObject, decodeSavedText);
  }

  /** The subdirectory `name`, or nothing if the index holds nothing below it. */
  descend(name: Bytes): TrackedDirectory | undefined {
    const { store, entries } = this;
    const folded = this.fold(name);
    // "0" is the character after the slash.
    const [low, high] = [this.firstFrom(`${folded}/`), this.firstFrom(`${folded}0`)];
    if (low === high) return undefined;
    const offset = this.offset + folded.length + 1;
    if (entries.pathAt(low).length !== offset) return new TrackedDirectory(store, entries, low, high, offset);
    // A sparse index names the directory's tree. The range has more only where names differ in case.
    const inside = toArray(entries, low, high).flatMap((entry) => {
      const path = entry.path.slice(offset) as Bytes;
      if (path !== "") return { ...entry, path };
      return store.objects.read(entry.skippedObject as string, (tree) => parseTree(tree, store.hashSize));
    });
    return TrackedDirectory.of(store, inside);
  }

  /** Undefined where names are folded, which a scanner's threads do not do. */
  toTable(): PathTable | undefined {
    if (this.store.fold) return undefined;
    const { text, starts } = this.entries.packedPaths();
    return { text, starts: starts.subarray(this.low, this.high), skip: this.offset };
  }

  private fold(name: Bytes): Bytes {
    return this.store.fold?.(name) ?? name;
  }

  private entry(name: Bytes): IndexEntry | undefined {
    const folded = this.fold(name);
    const position = this.firstFrom(folded);
    const isFound = position < this.high && this.entries.pathAt(position).slice(this.offset) === folded;
    return isFound ? this.entries.at(position) : undefined;
  }

  private startsWith(position: number, start: string): boolean {
    return position < this.high && this.entries.pathAt(position).startsWith(start, this.offset);
  }

  /** The position of the first entry whose path from here does not sort before `path`. */
  private firstFrom(path: string): number {
    let { low, high } = this;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.entries.pathAt(middle).slice(this.offset) < path) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

function sorted(entries: IndexEntry[]): IndexEntries {
  return fromArray(entries.sort((a, b) => (a.path < b.path ? -1 : a.path > b.path ? 1 : 0)));
}

function foldingFor({ ignoreCase, precomposeUnicode }: GitSettings): Store["fold"] {
  if (!ignoreCase && !precomposeUnicode) return undefined;
  return (name) => {
    const composed = precomposeUnicode ? precomposed(name) : name;
    return ignoreCase
      ? (composed.replace(/[A-Z]+/g, (capitals) => capitals.toLowerCase()) as Bytes)
      : composed;
  };
}

/** In the order of their paths' bytes. Like git, this relies on the file's being sorted. */
function readEntries(disk: Disk, repository: Repository): IndexEntries {
  const { directories, hashSize } = repository;
  const read = (file: Bytes): GitIndex | undefined => {
    const data = disk.read(file, LARGEST_DATA_FILE);
    return data && parsing(file, () => parseIndex(data, hashSize));
  };
  const index = read(directories.index);
  if (!index) {
    // A new repository has no index until a file is added. If there is a commit, a missing index has been
    // lost.
    if (disk.typeOf(directories.index, false) === undefined && !readHead(disk, repository).hasCommit)
      return fromArray([]);
    throw new UnknownAnswer(directories.index, "The index is missing");
  }
  const { entries, link } = index;
  if (!link) return entries;
  const sharedFile = joinPath(directories.own, link.sharedFile);
  const shared = read(sharedFile);
  if (!shared) throw new UnknownAnswer(sharedFile, "The shared part of the index is missing");
  return sorted(
    parsing(directories.index, () => mergeSplitIndex(toArray(entries), link, toArray(shared.entries))),
  );
}

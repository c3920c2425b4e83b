import { type Bytes, NO_BYTES } from "../bytes.ts";
import { isRefusal } from "../errors.ts";
import { makeListing } from "../listing.ts";
import { HERE } from "../paths.ts";
import { Stat } from "../stat.ts";
import { type Files, type Handle, WORKING_DIRECTORY } from "../system.ts";
import { type Addon, checked, nativeError, type Outcome } from "./addon.ts";

export interface FilesAddon extends Addon {
  openDirectory(at: Handle, path: Bytes, links: number): Outcome<Handle>;
  readDirectory(directory: Handle, summary: Uint32Array): Outcome<Bytes>;
  closeDirectory(directory: Handle): void;
  fileSystemType?(directory: Handle): number;
  stat(at: Handle, path: Bytes, follow: boolean, words: Uint32Array): number;
  statDirectory(directory: Handle, words: Uint32Array): number;
  readLink(at: Handle, path: Bytes): Outcome<Bytes>;
  access(at: Handle, path: Bytes, mode: number): number;
  remove(at: Handle, path: Bytes, isDirectory: boolean): number;
  removeDirectoryLazily?(at: Handle, path: Bytes, mostHeld: number): number;
  openFile(at: Handle, path: Bytes, follow: boolean): number;
  closeFile(descriptor: number): number;
  spareDescriptors(): number;
}

// These agree with files.h.
const MAX_PART_COUNT = 10_000;
const LINKS = { none: 0, leading: 1, all: 2 } as const;

export function nativeFiles(addon: FilesAddon): Files {
  const summary = new Uint32Array(2 + 2 * MAX_PART_COUNT);
  const partlyRead = new Set<Handle>();
  // Building an error costs more than the call, so each errno is judged once.
  const refusals = new Set<number>();
  const { fileSystemType, removeDirectoryLazily } = addon;
  return {
    openDirectory: (at, path, links) => checked(addon, addon.openDirectory(at, path, LINKS[links]), "open"),
    readDirectory(directory) {
      const text = checked(addon, addon.readDirectory(directory, summary), "readdir");
      const listing = makeListing(text, summary[0] as number, summary[1] === 1);
      if (listing.more) partlyRead.add(directory);
      else if (partlyRead.size === 0 || !partlyRead.delete(directory)) return listing;
      return { ...listing, inodes: new Float64Array(summary.buffer, 8, listing.count).slice() };
    },
    closeDirectory: (directory) => addon.closeDirectory(directory),
    fileSystemType: (directory) => fileSystemType && checked(addon, fileSystemType(directory), "statfs"),
    stat(at, path, follow, into = new Stat()) {
      checked(addon, addon.stat(at, path, follow, into.words), "stat");
      return into;
    },
    statDirectory(directory) {
      const stat = new Stat();
      checked(addon, addon.statDirectory(directory, stat.words), "stat");
      return stat;
    },
    readLink: (at, path) => checked(addon, addon.readLink(at, path), "readlink"),
    mayAccess(at, path, access) {
      const outcome = addon.access(at, path, access);
      if (outcome < 0 && !refusals.has(outcome)) {
        const error = nativeError(addon, outcome, "access");
        if (!isRefusal(error)) throw error;
        refusals.add(outcome);
      }
      return outcome === 0;
    },
    remove(at, path, kind) {
      checked(addon, addon.remove(at, path, kind === "directory"), "remove");
    },
    removeDirectoryLazily:
      removeDirectoryLazily &&
      ((at, path, descriptors) =>
        void checked(addon, removeDirectoryLazily(at, path, descriptors), "remove")),
    openFile: (at, path, follow) => checked(addon, addon.openFile(at, path, follow), "open"),
    closeFile: (descriptor) => void addon.closeFile(descriptor),
    placeOf: (directory) =>
      directory === WORKING_DIRECTORY
        ? { descriptor: undefined, path: HERE }
        : { descriptor: directory, path: NO_BYTES },
    spareDescriptors: () => addon.spareDescriptors(),
  };
}

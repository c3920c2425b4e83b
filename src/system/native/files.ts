import { type Bytes, NO_BYTES } from "../bytes.ts";
import { isRefusal } from "../errors.ts";
import { makeListing } from "../listing.ts";
import { Stat } from "../stat.ts";
import { type Files, type Handle, WORKING_FOLDER } from "../system.ts";
import { type Addon, checked, nativeError, type Outcome } from "./addon.ts";

export interface FilesAddon extends Addon {
  openDirectory(at: Handle, path: Bytes, links: number): Outcome<Handle>;
  readDirectory(folder: Handle, summary: Uint32Array): Outcome<Bytes>;
  closeDirectory(folder: Handle): void;
  stat(at: Handle, path: Bytes, follow: boolean, words: Uint32Array): number;
  statDirectory(folder: Handle, words: Uint32Array): number;
  readLink(at: Handle, path: Bytes): Outcome<Bytes>;
  access(at: Handle, path: Bytes, mode: number): number;
  remove(at: Handle, path: Bytes, isDirectory: boolean): number;
  openFile(at: Handle, path: Bytes, follow: boolean): number;
  spareDescriptors(): number;
}

const LINKS = { none: 0, leading: 1, all: 2 } as const;

export function nativeFiles(addon: FilesAddon): Files {
  const summary = new Uint32Array(2);
  // Building an error costs more than the call, so each errno is judged once.
  const refusals = new Set<number>();
  return {
    openDirectory: (at, path, links) => checked(addon, addon.openDirectory(at, path, LINKS[links]), "open"),
    readDirectory(folder) {
      const text = checked(addon, addon.readDirectory(folder, summary), "readdir");
      return makeListing(text, summary[0] as number, summary[1] === 1);
    },
    closeDirectory: (folder) => addon.closeDirectory(folder),
    stat(at, path, follow, into = new Stat()) {
      checked(addon, addon.stat(at, path, follow, into.words), "stat");
      return into;
    },
    statDirectory(folder) {
      const stat = new Stat();
      checked(addon, addon.statDirectory(folder, stat.words), "stat");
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
    openFile: (at, path, follow) => checked(addon, addon.openFile(at, path, follow), "open"),
    placeOf: (folder) =>
      folder === WORKING_FOLDER
        ? { descriptor: undefined, path: "." as Bytes }
        : { descriptor: folder, path: NO_BYTES },
    spareDescriptors: () => addon.spareDescriptors(),
  };
}

import { chmodSync, existsSync, fchmodSync } from "node:fs";
import { type Bytes, NO_BYTES } from "../bytes.ts";
import type { CopySystem, CopyThreads, StatComparison } from "../copy-system.ts";
import { flush } from "../descriptor-io.ts";
import { withSystemErrors } from "../node-errors.ts";
import { Stat } from "../stat.ts";
import type { Handle } from "../system.ts";
import { type Addon, checked, nativeError, needsLinux, type Outcome } from "./addon.ts";

type Copier = object;

interface CopyAddon extends Addon {
  openUnlistable(at: Handle, path: Bytes, follow: boolean): Outcome<Handle>;
  openForWriting(at: Handle, name: Bytes, alsoReading: boolean): number;
  flushFileSystem?(directory: Handle): Promise<number> | number;
  makeDirectory(at: Handle, name: Bytes, mode: number): number;
  makeSymlink(at: Handle, name: Bytes, target: Bytes): number;
  makeSpecial(at: Handle, name: Bytes, like: Uint32Array): number;
  makeHardLink(at: Handle, name: Bytes, fromDirectory: Handle, fromName: Bytes): number;
  createFile(at: Handle, name: Bytes, mode: number): number;
  nameFile?(file: number, at: Handle, name: Bytes): number;
  renameInDirectory(at: Handle, from: Bytes, to: Bytes, replace: boolean): number;
  statDirectory(descriptor: number, words: Uint32Array): number;
  closeFile(file: number): number;
  cloneFile?(from: number, to: number): number;
  copyPart(
    from: number,
    to: number,
    sparse: boolean,
    inKernel: boolean,
    offset: number,
    limit: number,
    summary: Uint32Array,
  ): number;
  copyMetadata(from: number, to: number, stat: Uint32Array): number;
  copyMetadataByName(
    from: Handle,
    fromName: Bytes,
    follow: boolean,
    at: Handle,
    name: Bytes,
    stat: Uint32Array,
  ): number;
  duplicate(directory: Handle): Outcome<Handle>;
  startCopier(threads: number, mayClone: boolean, flush: boolean): Copier | undefined;
  submitBatch(
    copier: Copier,
    ticket: number,
    from: Handle,
    to: Handle,
    expectation: number,
    names: string,
    comparison: Uint32Array,
  ): number;
  collectBatch(copier: Copier, waitMillis: number, sizes: Uint32Array): number | undefined;
  cancelBatches(copier: Copier): void;
  stopCopier(copier: Copier): void;
}

const NO_DESCRIPTOR = -1;

export function nativeCopySystem(loaded: object): CopySystem {
  const addon = loaded as CopyAddon;
  const summary = new Uint32Array(2);
  const check = (operation: string, outcome: number): number => checked(addon, outcome, operation);
  const { nameFile, cloneFile, flushFileSystem } = addon;
  const unnamed: CopySystem["unnamed"] = nameFile && {
    create(at, mode) {
      // On any error fall back to a named file, which reports the error unless it was specific to O_TMPFILE.
      const file = addon.createFile(at, NO_BYTES, mode);
      return file < 0 ? undefined : file;
    },
    name: (file, { at, name }) => check("link", nameFile(file, at, name)),
  };
  const copyMetadata = (from: number | undefined, to: number, stat: Stat): number =>
    check("set metadata", addon.copyMetadata(from ?? NO_DESCRIPTOR, to, stat.words));
  return {
    timeStep: 1,
    openUnlistable: ({ at, name }, follow) => checked(addon, addon.openUnlistable(at, name, follow), "open"),
    openForWriting: ({ at, name }, alsoReading) => check("open", addon.openForWriting(at, name, alsoReading)),
    makeDirectory: ({ at, name }, mode) => check("mkdir", addon.makeDirectory(at, name, mode)),
    makeSymlink: ({ at, name }, target) => check("symlink", addon.makeSymlink(at, name, target)),
    makeSpecial: ({ at, name }, like) => check("mknod", addon.makeSpecial(at, name, like.words)),
    makeHardLink: ({ at, name }, from) => check("link", addon.makeHardLink(at, name, from.at, from.name)),
    createFile: ({ at, name }, mode) => check("create", addon.createFile(at, name, mode)),
    // An older kernel can name such a file only through /proc.
    unnamed: existsSync("/proc/self/fd") ? unnamed : undefined,
    rename: ({ at, name }, newName, replace) =>
      check("rename", addon.renameInDirectory(at, name, newName, replace)),
    statFile(file) {
      const stat = new Stat();
      check("stat", addon.statDirectory(file, stat.words));
      return stat;
    },
    closeFile: (file) => check("close", addon.closeFile(file)),
    clone(from, to) {
      if (!cloneFile) throw needsLinux("clone", "that");
      check("clone", cloneFile(from, to));
    },
    copyPart(transfer, limit) {
      const { from, to, sparse, inKernel, offset } = transfer;
      const outcome = addon.copyPart(from, to, sparse, inKernel, offset, limit, summary);
      if (outcome < 0) throw nativeError(addon, outcome, summary[1] ? "read" : "write");
      transfer.offset = outcome;
      transfer.ended = summary[0] === 1;
    },
    copyMetadata,
    copyDirectoryMetadata: copyMetadata,
    copyMetadataByName: (from, follow, to, stat) =>
      check("set metadata", addon.copyMetadataByName(from.at, from.name, follow, to.at, to.name, stat.words)),
    setDirectoryMode: (directory, mode) => withSystemErrors("chmod", () => setDirectoryMode(directory, mode)),
    flushDirectory: flush,
    flushFileSystem:
      flushFileSystem && (async (directory) => void check("fsync", await flushFileSystem(directory))),
    startThreads(count, mayClone, flushes, unchanged) {
      const copier = addon.startCopier(count, mayClone, flushes);
      return copier && threadsOf(addon, copier, unchanged);
    },
  };
}

function setDirectoryMode(directory: Handle, mode: number): void {
  try {
    fchmodSync(directory, mode);
  } catch (error) {
    // fchmod refuses the O_PATH descriptor of a directory that may not be listed.
    if ((error as NodeJS.ErrnoException).code !== "EBADF") throw error;
    chmodSync(`/proc/self/fd/${directory}`, mode);
  }
}

function threadsOf(addon: CopyAddon, copier: Copier, unchanged: StatComparison): CopyThreads {
  const comparison = Uint32Array.of(
    ...unchanged.equalBits,
    ...unchanged.sourceBits,
    ...unchanged.sourceValues,
  );
  return {
    duplicate: (directory) => checked(addon, addon.duplicate(directory), "open"),
    submit(ticket, from, to, expectation, names, { present, absent }) {
      const text = [present, absent, ...names].join("\0");
      return addon.submitBatch(copier, ticket, from, to, expectation, text, comparison) === 0;
    },
    collect: (waitMillis, sizes) => addon.collectBatch(copier, waitMillis, sizes),
    cancel: () => addon.cancelBatches(copier),
    stop: () => addon.stopCopier(copier),
  };
}

// The one interface to the operating system. A call that fails throws a SystemError.
import type { Bytes } from "./bytes.ts";
import type { Listing } from "./listing.ts";
import type { Processes } from "./processes.ts";
import type { Scanner, ScanSettings } from "./scanner.ts";
import type { Stat } from "./stat.ts";

export type BackendName = "native" | "portable";

/** An open directory. On the native back end it is the file descriptor. */
export type Handle = number & { readonly handle: true };

/** Stands for the working directory. The addon turns it into AT_FDCWD. */
export const WORKING_DIRECTORY = -100 as Handle;

/** Which links in a path are followed: none, all but the last name, or all. */
export type LinkPolicy = "none" | "leading" | "all";

export const Access = { Execute: 1, Write: 2, Read: 4 } as const;
export type Access = (typeof Access)[keyof typeof Access];

export interface Files {
  /**
   * The path may be of any length. A `pinned` handle keeps meaning the same directory whatever is renamed
   * or swapped around it; on the native back end every handle does.
   */
  openDirectory(at: Handle, path: Bytes, links: LinkPolicy, pinned: boolean): Handle;
  /** The directory's next part, of at most 10,000 entries. */
  readDirectory(directory: Handle): Listing;
  /**
   * All of a directory, in the order of its names' bytes. A system has this if it is quicker than the parts,
   * which still serve where it gives undefined.
   */
  readSorted?(directory: Handle): Listing | undefined;
  closeDirectory(directory: Handle): void;
  /** statfs(2)'s magic number. Undefined on other systems than Linux, and on the addon's POSIX layer. */
  fileSystemType(directory: Handle): number | undefined;
  /** Fills `into` if it is given. */
  stat(at: Handle, path: Bytes, follow: boolean, into?: Stat): Stat;
  statDirectory(directory: Handle): Stat;
  readLink(at: Handle, path: Bytes): Bytes;
  /** The kernel's answer for our real user and group. Links are followed. */
  mayAccess(at: Handle, path: Bytes, access: Access): boolean;
  remove(at: Handle, path: Bytes, kind: "directory" | "other"): void;
  /**
   * Like `remove`, but a thread waits for the directory's blocks to be freed. Until then the directory takes one
   * of at most `descriptors`, and its file system cannot be unmounted.
   */
  removeDirectoryLazily?(at: Handle, path: Bytes, descriptors: number): void;
  /** A descriptor for `node:fs` to read. Opening a FIFO does not block. */
  openFile(at: Handle, path: Bytes, follow: boolean): number;
  /** In a worker thread, `node:fs` warns when it closes a descriptor that it did not open. */
  closeFile(descriptor: number): void;
  /** The directory as a child process can be started in it. */
  placeOf(directory: Handle): { descriptor: number | undefined; path: Bytes };
  /** About how many more descriptors can be opened. */
  spareDescriptors(): number;
}

/** The user and group databases. Undefined means that there is no such entry. */
export interface Accounts {
  userName(uid: number): Bytes | undefined;
  groupName(gid: number): Bytes | undefined;
  userId(name: Bytes): number | undefined;
  groupId(name: Bytes): number | undefined;
}

export interface System extends Files {
  readonly backend: BackendName;
  /** The loaded addon, for code that declares its own functions in it. */
  readonly addon: object | undefined;
  readonly accounts: Accounts;
  readonly processes: Processes;
  isTerminal(descriptor: number): boolean;
  processorCount(): number;
  /**
   * Keeps SIGHUP from ending the commands that are started from now on. The native back end does so by
   * ignoring it in this process.
   */
  ignoreHangup(): void;
  /** Ends the process with none of Node's clean-up. */
  exitAtOnce?(status: number): void;
  /** Whether its scanner can run a filter program. */
  readonly runsFilters: boolean;
  /** Undefined if there is no memory or descriptor for one. */
  startScanner(root: Handle, settings: ScanSettings): Scanner | undefined;
}

// Finds a repository's files and reads its format, as gitrepository-layout(5) describes them.

import { type Bytes, NO_BYTES } from "../system/bytes.ts";
import { joinPath, resolvePath, splitPath } from "../system/paths.ts";
import { quote } from "../system/quote.ts";
import { FileType } from "../system/stat.ts";
import type { Directory } from "../traversal/directory.ts";
import { isOn, lastSetting, parseConfig, type Setting } from "./config-syntax.ts";
import { type Disk, parsing } from "./disk.ts";
import { UnknownAnswer } from "./unknown-answer.ts";

const HASH_SIZES: ReadonlyMap<string, number> = new Map([
  ["sha1", 20],
  ["sha256", 32],
]);

/** The known extensions. A repository that declares any other must not be read. */
const KNOWN_EXTENSIONS: readonly string[] = [
  ...["compatobjectformat", "noop", "noop-v1", "objectformat", "partialclone", "preciousobjects"],
  ...["refstorage", "relativeworktrees", "submodulepathconfig", "worktreeconfig"],
];

/** Where a repository keeps its data. A linked worktree has its own directory, and shares another. */
export interface GitDirectories {
  readonly own: Bytes;
  readonly shared: Bytes;
  readonly index: Bytes;
  readonly objects: Bytes;
}

export interface Repository {
  readonly directories: GitDirectories;
  /** Its config files, weakest first, each with its settings. */
  readonly configs: ReadonlyMap<Bytes, readonly Setting[]>;
  readonly hashSize: number;
  readonly refStorage: Bytes;
  readonly isBare: boolean;
  /** The work tree that core.worktree names. */
  readonly workTree: Bytes | undefined;
  /** Set if its format is not known here. Its ignore files can be read all the same. */
  readonly unsupported: UnknownAnswer | undefined;
}

/**
 * The repository that `dotGit` is or names. It is "lost" if there are signs of one that is out of reach,
 * and undefined if `dotGit` only has the name.
 */
export function findGitDirectories(disk: Disk, dotGit: Bytes): GitDirectories | "lost" | undefined {
  let own = dotGit;
  const type = disk.typeOf(dotGit);
  if (type === undefined) return disk.typeOf(dotGit, false) === undefined ? undefined : "lost";
  // In a submodule or a linked worktree, .git is a file that names the directory.
  if (type === FileType.File) {
    const line = disk.firstLine(dotGit);
    if (!line.startsWith("gitdir: ")) return undefined;
    const parent = splitPath(dotGit).directory;
    own = resolvePath(parent, line.slice("gitdir: ".length) as Bytes);
  }
  const holds = (name: string): boolean => disk.typeOf(joinPath(own, name), false) !== undefined;
  if (!holds("HEAD")) return own !== dotGit || holds("index") || holds("objects") ? "lost" : undefined;
  const common = disk.firstLine(joinPath(own, "commondir"));
  const shared = common === NO_BYTES ? own : resolvePath(own, common);
  if (shared !== own && disk.typeOf(joinPath(shared, "objects")) === undefined) return "lost";
  return { own, shared, index: joinPath(own, "index"), objects: joinPath(shared, "objects") };
}

export function lostRepository(dotGit: Bytes): UnknownAnswer {
  return new UnknownAnswer(dotGit, "The repository is missing or damaged");
}

/** Whether the directory at `prefix` holds a repository's data, whatever it is called. */
export function isGitDirectory(disk: Disk, prefix: Bytes, directory?: Directory): boolean {
  const holds = (name: string): boolean =>
    disk.typeOf((prefix + name) as Bytes, false, directory) !== undefined;
  return holds("HEAD") && ((holds("objects") && holds("refs")) || holds("commondir"));
}

export function readConfigFile(disk: Disk, file: Bytes): Setting[] {
  return parsing(file, () => parseConfig(disk.readText(file) ?? NO_BYTES));
}

/** Like git, it takes these settings from the repository's own files alone, and follows no include. */
export function openRepository(disk: Disk, directories: GitDirectories): Repository {
  const file = joinPath(directories.shared, "config");
  const format = readConfigFile(disk, file);
  const configs = new Map([[file, format]]);
  const perWorktree = parsing(file, () => isOn(format, "extensions.worktreeconfig"));
  if (perWorktree) {
    const ownFile = joinPath(directories.own, "config.worktree");
    configs.set(ownFile, readConfigFile(disk, ownFile));
  }
  // Otherwise core.bare and core.worktree speak of the main work tree only.
  const layout = perWorktree || directories.own === directories.shared ? [...configs.values()].flat() : [];
  const workTree = lastSetting(layout, "core.worktree")?.value;
  const hashSize = HASH_SIZES.get(lastSetting(format, "extensions.objectformat")?.value ?? "sha1");
  const unsupported = hashSize === undefined ? "The object format" : unsupportedPart(format);
  return {
    directories,
    configs,
    hashSize: hashSize ?? 0,
    refStorage: lastSetting(format, "extensions.refstorage")?.value ?? ("files" as Bytes),
    isBare: parsing(file, () => isOn(layout, "core.bare")),
    workTree: workTree && resolvePath(directories.own, workTree),
    unsupported: unsupported ? new UnknownAnswer(file, `${unsupported} is not supported`) : undefined,
  };
}

function unsupportedPart(format: readonly Setting[]): string | undefined {
  const version = Number(lastSetting(format, "core.repositoryformatversion")?.value ?? 0);
  if (version === 0) return undefined;
  if (version !== 1) return `Repository format ${version}`;
  const names = format.flatMap(({ key }) => /^extensions\.(.*)$/s.exec(key)?.[1] ?? []);
  const unknown = names.find((name) => !KNOWN_EXTENSIONS.includes(name));
  return unknown && `The repository extension ${quote(unknown as Bytes)}`;
}

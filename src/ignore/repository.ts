import { type Bytes, NO_BYTES } from "../system/bytes.ts";
import { joinPath, resolvePath } from "../system/paths.ts";
import { FileType } from "../system/stat.ts";
import { type Disk, malformed } from "./disk.ts";
import type { GitFolders, GitSettings } from "./git-config.ts";
import { holdsPath, parseIndex } from "./git-index.ts";

const LARGEST_INDEX = 1024 * 1024 * 1024;

/** Where the repository of the work tree `top` is, if its `.git` really leads to one. */
export function findGitFolders(disk: Disk, top: Bytes): GitFolders | undefined {
  const firstLine = (path: Bytes): Bytes => (/^[^\r\n]*/.exec(disk.readText(path) ?? "")?.[0] ?? "") as Bytes;
  let own = joinPath(top, ".git");
  // In a submodule or a linked worktree, .git is a file that names the folder.
  if (disk.typeOf(own) === FileType.File) {
    const line = firstLine(own);
    if (!line.startsWith("gitdir: ")) return undefined;
    own = resolvePath(top, line.slice("gitdir: ".length) as Bytes);
  }
  if (disk.typeOf(joinPath(own, "HEAD"), false) === undefined) return undefined;
  const shared = firstLine(joinPath(own, "commondir"));
  return { own, shared: shared === NO_BYTES ? own : resolvePath(own, shared) };
}

/** What a repository tracks. Its index is read when it is first asked about. */
export class TrackedFiles {
  private readonly disk: Disk;
  private readonly folders: GitFolders;
  private readonly settings: GitSettings;
  private paths: string[] | "unknown" | undefined;

  constructor(disk: Disk, folders: GitFolders, settings: GitSettings) {
    this.disk = disk;
    this.folders = folders;
    this.settings = settings;
  }

  /** Whether git tracks `path` or anything below it. With an index that cannot be read, it may. */
  holds(path: string): boolean {
    this.paths ??= this.load();
    return this.paths === "unknown" || holdsPath(this.paths, this.fold(path));
  }

  private fold(path: string): string {
    return this.settings.ignoreCase ? path.replace(/[A-Z]+/g, (capitals) => capitals.toLowerCase()) : path;
  }

  private load(): string[] | "unknown" {
    if (this.disk.typeOf(joinPath(this.folders.own, "index")) === undefined) return [];
    const index = this.readIndex("index");
    // What a split index has dropped from its shared file still counts, which errs on the safe side.
    const shared = index?.sharedFile ? this.readIndex(index.sharedFile)?.paths : [];
    if (!index || !shared) return "unknown";
    return [...index.paths, ...shared].map((path) => this.fold(path)).sort();
  }

  private readIndex(name: string): ReturnType<typeof parseIndex> {
    const file = joinPath(this.folders.own, name);
    const data = this.disk.read(file, LARGEST_INDEX);
    const index = data && parseIndex(data, this.settings.hashSize);
    if (!index)
      this.disk.report(file, malformed("Cannot tell what git tracks, so nothing counts as ignored"));
    return index;
  }
}

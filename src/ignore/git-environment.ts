// The variables by which git is pointed at a repository, as in a hook. They concern one work tree. Any
// other that a search meets is found by its .git.

import { delimiter } from "node:path";
import { type Bytes, NO_BYTES } from "../system/bytes.ts";
import { HERE, isAbsolute, joinPath, parentOf, resolvePath } from "../system/paths.ts";
import { type Identity, identityOf, isSameFile } from "../system/stat.ts";
import type { Directory } from "../traversal/directory.ts";
import type { Variables } from "./config-places.ts";
import type { Disk } from "./disk.ts";
import { findGitDirectories, lostRepository, openRepository, type Repository } from "./repository.ts";
import { orUnknown, UnknownAnswer } from "./unknown-answer.ts";

const DATA_VARIABLES = ["GIT_DIR", "GIT_COMMON_DIR", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY"];

export class GitEnvironment {
  readonly repository: Repository | UnknownAnswer;
  private readonly disk: Disk;
  private readonly top: Identity | undefined;
  private readonly data: Identity[];

  /** Nothing if no variable is set, or if they apply to no repository. */
  static read(disk: Disk, variables: Variables): GitEnvironment | undefined {
    if (![...DATA_VARIABLES, "GIT_WORK_TREE"].some(variables)) return undefined;
    const named = variables("GIT_DIR");
    const start = named ? HERE : nearestWorkTree(disk);
    return start && new GitEnvironment(disk, variables, named || joinPath(start, ".git"), start);
  }

  /** Git goes to `start` before it reads a relative path from any variable but GIT_WORK_TREE. */
  private constructor(disk: Disk, variables: Variables, dotGit: Bytes, start: Bytes) {
    const pathOf = (name: string): Bytes | undefined => {
      const path = variables(name);
      return path ? resolvePath(start, path) : undefined;
    };
    const identify = (path: Bytes | undefined): Identity | undefined => {
      const stat = path ? disk.stat(path) : undefined;
      return stat && identityOf(stat);
    };
    const namedTop = variables("GIT_WORK_TREE");
    const repository = orUnknown((): Repository => {
      const found = findGitDirectories(disk, dotGit);
      if (typeof found !== "object") throw lostRepository(dotGit);
      const shared = pathOf("GIT_COMMON_DIR") ?? found.shared;
      const index = pathOf("GIT_INDEX_FILE") ?? found.index;
      const objects = pathOf("GIT_OBJECT_DIRECTORY") ?? joinPath(shared, "objects");
      const opened = openRepository(disk, { own: found.own, shared, index, objects });
      if (start === HERE && !namedTop && !opened.workTree && isBelowWorkTreeOf(disk, found.own))
        throw new UnknownAnswer(
          dotGit,
          "GIT_DIR is set without GIT_WORK_TREE, below the top of its work tree",
        );
      return namedTop ? { ...opened, isBare: false, workTree: namedTop } : opened;
    });
    this.disk = disk;
    this.repository = repository;
    const configured = repository instanceof UnknownAnswer ? undefined : repository.workTree;
    this.top = identify(namedTop || configured || start);
    this.data = DATA_VARIABLES.flatMap((name) => identify(pathOf(name)) ?? []);
  }

  /** Whether the variables name this path as the work tree or as the repository's data. */
  roleOf(path: Bytes, directory: Directory | undefined): "work tree" | "data" | undefined {
    const stat = this.disk.stat(path || HERE, false, directory);
    if (stat === undefined) return undefined;
    if (this.data.some((identity) => isSameFile(identity, stat))) return "data";
    return this.top && isSameFile(this.top, stat) ? "work tree" : undefined;
  }
}

function nearestWorkTree(disk: Disk): Bytes | undefined {
  for (let path = disk.realPath(HERE); ; path = parentOf(path)) {
    if (findGitDirectories(disk, joinPath(path, ".git")) !== undefined) return path;
    if (!isAbsolute(path) || parentOf(path) === path) return undefined;
  }
}

/** Git would then take the working directory for the top, and every tracked file for untracked. */
function isBelowWorkTreeOf(disk: Disk, gitDirectory: Bytes): boolean {
  const top = nearestWorkTree(disk);
  if (top === undefined || top === disk.realPath(HERE)) return false;
  const found = findGitDirectories(disk, joinPath(top, ".git"));
  return typeof found === "object" && disk.realPath(found.own) === disk.realPath(gitDirectory);
}

/** The directories, each with a slash at its end, in and above which git looks for no repository. */
export function ceilingsOf(disk: Disk, variables: Variables): Bytes[] {
  const list = (variables("GIT_CEILING_DIRECTORIES") ?? NO_BYTES).split(delimiter) as Bytes[];
  return list.filter(isAbsolute).map((path) => {
    const real = orUnknown(() => disk.realPath(path));
    return joinPath(real instanceof UnknownAnswer ? path : real, "");
  });
}

// Decides where a work tree starts, and reads what holds for all of it: config, index and exclude files.

import { type Bytes, NO_BYTES } from "../system/bytes.ts";
import { joinPath } from "../system/paths.ts";
import { ON_MACOS } from "../system/platform.ts";
import { quote } from "../system/quote.ts";
import { isSameFile } from "../system/stat.ts";
import type { Directory } from "../traversal/directory.ts";
import type { Variables } from "./config-places.ts";
import { type Disk, parsing } from "./disk.ts";
import { GitConfig } from "./git-config.ts";
import { GitEnvironment } from "./git-environment.ts";
import {
  findGitDirectories,
  isGitDirectory,
  lostRepository,
  openRepository,
  type Repository,
} from "./repository.ts";
import { RuleSet } from "./rule-set.ts";
import { Rank, type Rules, type Scope } from "./scope.ts";
import { orUnknown, UnknownAnswer } from "./unknown-answer.ts";

const loadTracked = (): typeof import("./tracked.ts") => require("./tracked.ts");

export function parseRuleFile(content: Bytes | undefined, file: Bytes, ignoreCase: boolean): Rules {
  return content === undefined ? undefined : parsing(file, () => RuleSet.parse(content, file, ignoreCase));
}

export function readRuleFile(disk: Disk, file: Bytes, ignoreCase: boolean): Rules {
  return orUnknown(() => parseRuleFile(disk.readText(file), file, ignoreCase));
}

/** Each `top` is a directory's prefix: empty, or with a slash at its end. */
export class WorkTrees {
  private readonly disk: Disk;
  private readonly exact: boolean;
  private readonly variables: Variables;
  private readonly config: GitConfig;
  private readonly environment: GitEnvironment | UnknownAnswer | undefined;
  /** Most repositories share one global excludes file. */
  private readonly globalRules = new Map<string, Rules>();

  constructor(disk: Disk, variables: Variables, exact: boolean) {
    this.disk = disk;
    this.exact = exact;
    this.variables = variables;
    this.config = new GitConfig(disk, variables);
    this.environment = exact ? orUnknown(() => GitEnvironment.read(disk, variables)) : undefined;
  }

  /** Whether the environment names a work tree or a repository. */
  get hasNamed(): boolean {
    return this.environment !== undefined;
  }

  /** The scope in a directory that git's variables name, or nothing if they do not. */
  startNamed(outer: Scope, top: Bytes, directory: Directory | undefined): Scope | undefined {
    const { environment } = this;
    if (environment === undefined) return undefined;
    if (environment instanceof UnknownAnswer) throw environment;
    const role = environment.roleOf(directory ? NO_BYTES : top, directory);
    if (role !== "work tree") return role && outer.inWorkTree(undefined);
    if (environment.repository instanceof UnknownAnswer) throw environment.repository;
    return this.start(outer, top, environment.repository, true);
  }

  /** The scope in a directory that holds `.git`, or nothing if that does not make it a work tree. */
  startGit(outer: Scope, top: Bytes, withExclude: boolean): Scope | undefined {
    const dotGit = joinPath(top, ".git");
    const directories = findGitDirectories(this.disk, dotGit);
    if (typeof directories === "object")
      return this.start(outer, top, openRepository(this.disk, directories), withExclude);
    if (directories === "lost" && this.exact) throw lostRepository(dotGit);
    // A .git that is no repository does not end a real one around it. Elsewhere it marks a work tree.
    if (outer.workTree?.real) return undefined;
    const scope = this.startPlain(outer, top, false, new UnknownAnswer(dotGit, "It is not a git repository"));
    const exclude = joinPath(dotGit, "info/exclude");
    const ignoreCase = scope.workTree?.ignoreCase === true;
    return withExclude ? scope.with(Rank.Git, readRuleFile(this.disk, exclude, ignoreCase)) : scope;
  }

  /** Jujutsu obeys git's ignore files, but keeps its own list of what it tracks. */
  startJujutsu(outer: Scope, top: Bytes): Scope {
    const withoutIndex = new UnknownAnswer(
      joinPath(top, ".jj"),
      "Jujutsu's list of tracked files is not read",
    );
    return this.startPlain(outer, top, true, withoutIndex);
  }

  /** A work tree that has no git repository. */
  startPlain(outer: Scope, top: Bytes, real: boolean, withoutIndex?: UnknownAnswer): Scope {
    const { ignoreCase, excludesFile } = this.config.settingsFor(top, undefined);
    return outer
      .inWorkTree({ real, ignoreCase, exact: this.exact, withoutIndex })
      .with(Rank.Git, this.readGlobal(excludesFile, ignoreCase));
  }

  /** A work tree whose repository cannot be read. Without the index, no rule gives git's own verdict. */
  startUnknown(outer: Scope, cause: UnknownAnswer): Scope {
    const workTree = { real: true, ignoreCase: false, exact: this.exact };
    return this.exact ? outer.inWorkTree(workTree, cause) : outer.inWorkTree(workTree).with(Rank.Git, cause);
  }

  /** Whether an entry is a repository's own data under any name, or the top of a work tree. */
  isRepository(path: Bytes, isDirectory: boolean, directory: Directory | undefined): boolean {
    const { disk, environment } = this;
    if (environment instanceof GitEnvironment && environment.roleOf(path, directory)) return true;
    if (!isDirectory) return false;
    const holds = (name: string): boolean =>
      disk.typeOf(joinPath(path, name), false, directory) !== undefined;
    return holds(".git") || holds(".jj") || isGitDirectory(disk, joinPath(path, ""), directory);
  }

  private start(outer: Scope, top: Bytes, found: Repository, withExclude: boolean): Scope {
    const { disk, exact } = this;
    const repository = { ...found, refStorage: this.variables("GIT_REFERENCE_BACKEND") || found.refStorage };
    if (exact) {
      if (repository.unsupported) throw repository.unsupported;
      if (repository.isBare) return outer.inWorkTree(undefined);
      this.refuseOtherWorkTree(top, repository);
    }
    const exclude = joinPath(repository.directories.shared, "info/exclude");
    const addExclude = (scope: Scope, ignoreCase: boolean): Scope =>
      withExclude ? scope.with(Rank.Git, readRuleFile(disk, exclude, ignoreCase)) : scope;
    const settings = orUnknown(() => this.config.settingsFor(top, repository));
    if (settings instanceof UnknownAnswer) return addExclude(this.startUnknown(outer, settings), false);
    const { ignoreCase, excludesFile } = settings;
    const tracked = exact ? loadTracked().TrackedDirectory.read(disk, repository, settings) : undefined;
    // Git obeys core.precomposeUnicode only on macOS.
    const precomposes = exact && settings.precomposeUnicode && ON_MACOS;
    const scope = outer.inWorkTree({ real: true, ignoreCase, exact, precomposes }, tracked);
    return addExclude(scope.with(Rank.Git, this.readGlobal(excludesFile, ignoreCase)), ignoreCase);
  }

  /** The index and the rules would then be about other files than those beside the `.git`. */
  private refuseOtherWorkTree(top: Bytes, { workTree, directories }: Repository): void {
    if (!workTree) return;
    const [here, there] = [this.disk.stat(joinPath(top, ".")), this.disk.stat(workTree)];
    if (!here || !there || !isSameFile(here, there))
      throw new UnknownAnswer(directories.own, `core.worktree names another folder, ${quote(workTree)}`);
  }

  private readGlobal(file: Bytes | undefined, ignoreCase: boolean): Rules {
    if (file === undefined) return undefined;
    const key = `${ignoreCase} ${file}`;
    if (!this.globalRules.has(key)) this.globalRules.set(key, readRuleFile(this.disk, file, ignoreCase));
    return this.globalRules.get(key);
  }
}

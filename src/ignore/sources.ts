// Finds and reads the ignore files: those in a folder, those above a root, and the user's own.

import type { Bytes } from "../system/bytes.ts";
import { HEADER_LENGTH, recordEnd } from "../system/listing.ts";
import { HERE, isAbsolute, joinPath, resolvePath } from "../system/paths.ts";
import type { Directory } from "../traversal/directory.ts";
import type { Disk } from "./disk.ts";
import { GitConfig, type GitFolders, userConfigPath, type Variables } from "./git-config.ts";
import { findGitFolders, TrackedFiles } from "./repository.ts";
import { RuleSet } from "./rule-set.ts";
import { Rank, Scope } from "./scope.ts";

/** Which ignore files a search obeys. */
export interface IgnoreFiles {
  /**
   * "exact" is git's own verdict. "rules" goes by git's rules alone, as fd does: a tracked file can be
   * ignored, and a root in an ignored folder is searched all the same.
   */
  readonly git: "exact" | "rules" | "off";
  /** Git's files count outside repositories too. */
  readonly outsideRepositories?: boolean;
  /** `.ignore` and `.fdignore`. */
  readonly dotIgnore?: boolean;
  /** fd's global ignore file. */
  readonly fdGlobal?: boolean;
  /** Leaves out the files in the folders above a root. */
  readonly skipParents?: boolean;
  /** Files that the user named, weakest first. */
  readonly named?: readonly { readonly path: Bytes; readonly content: Bytes }[];
}

/** The names that a folder is searched for. Bit N of a set of marks says that it holds the Nth. */
const MARKED_NAMES: readonly string[] = [".git", ".gitignore", ".ignore", ".fdignore"];
const Mark = { Git: 1, GitIgnore: 2, Ignore: 4, FdIgnore: 8 } as const;

export const DOT = 0x2e;
const REMEMBERED_ANCESTORS = 1000;

export class IgnoreSources {
  /** The marks that matter to this search. */
  private readonly wanted: number;
  private readonly options: IgnoreFiles;
  private readonly disk: Disk;
  private readonly config: GitConfig;
  private readonly named: RuleSet[];
  private readonly ancestors = new Map<Bytes, Scope>();
  /** Most repositories share one global excludes file. */
  private readonly globalRules = new Map<string, RuleSet | undefined>();

  constructor(options: IgnoreFiles, disk: Disk, variables: Variables) {
    this.options = options;
    this.disk = disk;
    this.config = new GitConfig(disk, variables);
    this.wanted =
      (options.git === "off" ? 0 : Mark.Git | Mark.GitIgnore) |
      (options.dotIgnore ? Mark.Ignore | Mark.FdIgnore : 0);
    const fdGlobal = options.fdGlobal ? userConfigPath(variables, "fd/ignore") : undefined;
    this.named = [
      fdGlobal ? this.read(fdGlobal, false) : undefined,
      ...(options.named ?? []).map(({ path, content }) => RuleSet.parse(content, path, false)),
    ].filter((rules) => rules !== undefined);
  }

  /** The marks of a folder whose listing is not at hand. */
  probe(folder: Bytes): number {
    let marks = 0;
    for (const [bit, name] of MARKED_NAMES.entries()) {
      if (this.wanted & (1 << bit) && this.disk.typeOf(joinPath(folder, name), false) !== undefined)
        marks |= 1 << bit;
    }
    return marks;
  }

  /** What a folder inherits, plus the files that it holds. */
  addFolder(inherited: Scope, folder: Bytes, marks: number): Scope {
    let scope = marks & Mark.Git ? this.addRepository(inherited, folder, true) : inherited;
    if (marks & Mark.GitIgnore && scope.workTree) {
      // Git does not follow a .gitignore that is a link.
      scope = scope.with(
        Rank.Git,
        this.read(joinPath(folder, ".gitignore"), scope.workTree.ignoreCase, false),
      );
    }
    if (marks & Mark.Ignore) scope = scope.with(Rank.Ignore, this.read(joinPath(folder, ".ignore"), false));
    if (marks & Mark.FdIgnore)
      scope = scope.with(Rank.FdIgnore, this.read(joinPath(folder, ".fdignore"), false));
    return scope;
  }

  /** The marks of a folder of the walk, whose listing must be at its first part. */
  marksOf(directory: Directory): number {
    const { text, start, end, more } = directory.listing;
    if (more) return this.probe(directory.prefix);
    let marks = 0;
    for (let position = start; position < end; ) {
      const nameStart = position + HEADER_LENGTH;
      position = recordEnd(text, position);
      if (text.charCodeAt(nameStart) !== DOT) continue;
      const bit = MARKED_NAMES.indexOf(text.slice(nameStart, position));
      if (bit >= 0) marks |= 1 << bit;
    }
    return marks & this.wanted;
  }

  /** What a root inherits from the folders above it, which are those of its real path. */
  above(root: Bytes): Scope {
    const { git, outsideRepositories, skipParents } = this.options;
    const real = joinPath(this.disk.resolveLinks(root), "");
    const anchors = this.anchorsOfNamed(root, real);
    const addNamed = (scope: Scope, folder: Bytes): Scope =>
      anchors.includes(folder)
        ? this.named.reduce((sum, rules) => sum.with(Rank.Named, rules), scope)
        : scope;

    // A path that could not be resolved tells nothing of what is above it.
    const [top = "", ...names] = isAbsolute(real) ? real.split("/").slice(0, -1) : [root];
    let folder = `${top}/` as Bytes;
    let scope = Scope.EMPTY;
    if (outsideRepositories && git !== "off") scope = this.startWorkTree(scope, folder, undefined, true);
    for (const name of names) {
      if (!skipParents) scope = this.addAncestor(scope, folder);
      else if (this.probe(folder) & Mark.Git) scope = this.addRepository(scope, folder, false);
      scope = addNamed(scope, folder).descend(name as Bytes);
      folder = `${folder}${name}/` as Bytes;
    }
    return addNamed(scope, folder);
  }

  /** As `addFolder`, for a folder above a root. Many roots share these, so the last few are remembered. */
  addAncestor(inherited: Scope, folder: Bytes): Scope {
    // With named files, what a folder inherits depends on the root.
    if (this.named.length > 0 || this.ancestors.size > REMEMBERED_ANCESTORS) this.ancestors.clear();
    const scope = this.ancestors.get(folder) ?? this.addFolder(inherited, folder, this.probe(folder));
    this.ancestors.set(folder, scope);
    return scope;
  }

  /**
   * Named files have no folder of their own. Their paths start at the working folder, or at a root that
   * lies outside it. Under an absolute root they may be absolute too.
   */
  private anchorsOfNamed(root: Bytes, real: Bytes): string[] {
    if (this.named.length === 0) return [];
    const working = joinPath(this.disk.resolveLinks(HERE), "");
    return [real.startsWith(working) ? working : real, ...(isAbsolute(root) ? ["/"] : [])];
  }

  private addRepository(scope: Scope, top: Bytes, withExclude: boolean): Scope {
    const folders = findGitFolders(this.disk, top);
    // A .git that is no repository does not end a real one around it. Elsewhere it marks a work tree.
    return !folders && scope.workTree?.real ? scope : this.startWorkTree(scope, top, folders, withExclude);
  }

  private startWorkTree(
    outer: Scope,
    top: Bytes,
    folders: GitFolders | undefined,
    withExclude: boolean,
  ): Scope {
    const settings = this.config.settingsFor(folders);
    const { ignoreCase, excludesFile } = settings;
    const exact =
      this.options.git === "exact"
        ? { tracked: folders && new TrackedFiles(this.disk, folders, settings) }
        : undefined;
    const shared = folders?.shared ?? joinPath(top, ".git");
    return outer
      .inWorkTree({ real: folders !== undefined, ignoreCase, exact })
      .with(Rank.Git, excludesFile && this.readGlobal(resolvePath(top, excludesFile), ignoreCase))
      .with(Rank.Git, withExclude ? this.read(joinPath(shared, "info/exclude"), ignoreCase) : undefined);
  }

  private readGlobal(file: Bytes, ignoreCase: boolean): RuleSet | undefined {
    const key = `${ignoreCase} ${file}`;
    if (!this.globalRules.has(key)) this.globalRules.set(key, this.read(file, ignoreCase));
    return this.globalRules.get(key);
  }

  private read(file: Bytes, ignoreCase: boolean, follow = true): RuleSet | undefined {
    return this.disk.parse(file, (content) => RuleSet.parse(content, file, ignoreCase), follow);
  }
}

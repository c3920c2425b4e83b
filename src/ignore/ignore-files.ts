// Finds and reads the ignore files: those in a directory, those above a root, and the user's own.

import type { IgnoreFiles } from "../query/settings.ts";
import { type Bytes, NO_BYTES } from "../system/bytes.ts";
import { isIoFailure } from "../system/errors.ts";
import { HEADER_LENGTH, recordEnd, UNMARKED } from "../system/listing.ts";
import { HERE, isAbsolute, joinPath, namesOf, topOf } from "../system/paths.ts";
import { FileType } from "../system/stat.ts";
import type { Directory } from "../traversal/directory.ts";
import { fdIgnorePath, type Variables } from "./config-places.ts";
import { type Disk, pathIn } from "./disk.ts";
import { ceilingsOf } from "./git-environment.ts";
import { isGitDirectory } from "./repository.ts";
import { RuleSet } from "./rule-set.ts";
import { Rank, type Rules, Scope } from "./scope.ts";
import { orUnknown, UnknownAnswer } from "./unknown-answer.ts";
import { parseRuleFile, readRuleFile, WorkTrees } from "./work-trees.ts";

/** The names looked for in each directory. Bit N of a directory's `marks` is set if it holds the Nth. */
const MARKED_NAMES: readonly string[] = [".git", ".gitignore", ".ignore", ".fdignore", ".jj", "HEAD"];
const Mark = { Git: 1, GitIgnore: 2, Ignore: 4, FdIgnore: 8, Jujutsu: 16, Head: 32 } as const;

export const DOT = 0x2e;
const CAPITAL_H = 0x48;
const GITIGNORE = ".gitignore" as Bytes;
const REMEMBERED_ANCESTORS = 1000;

/** Where a directory's files are: at `prefix` plus their name, relative to `directory` if the walk has it open. */
interface Place {
  readonly prefix: Bytes;
  readonly directory: Directory | undefined;
}

export class IgnoreSources {
  readonly workTrees: WorkTrees;
  /** Whether a directory below a root may be a followed symlink. Git's verdict is then taken from its real path. */
  readonly resolvesLinks: boolean;
  /** The marks that matter to this search. */
  private readonly wanted: number;
  private readonly options: IgnoreFiles;
  private readonly exact: boolean;
  private readonly disk: Disk;
  private readonly named: Rules[];
  private readonly ceilings: readonly Bytes[];
  private readonly ancestors = new Map<Bytes, Scope>();

  constructor(options: IgnoreFiles, disk: Disk, variables: Variables, followsLinks: boolean) {
    this.options = options;
    this.disk = disk;
    this.exact = options.git === "exact";
    this.resolvesLinks = this.exact && followsLinks;
    this.workTrees = new WorkTrees(disk, variables, this.exact);
    this.ceilings = this.exact ? ceilingsOf(disk, variables) : [];
    this.wanted =
      (options.git === "off" ? 0 : Mark.Git | Mark.GitIgnore | Mark.Jujutsu) |
      (this.exact ? Mark.Head : 0) |
      (options.dotIgnore ? Mark.Ignore | Mark.FdIgnore : 0);
    const fdGlobal = options.fdGlobal ? fdIgnorePath(variables) : undefined;
    this.named = [
      fdGlobal && !disk.isShutAway(fdGlobal) ? readRuleFile(disk, fdGlobal, false) : undefined,
      ...(options.named ?? []).map(({ path, content }) => RuleSet.parse(content, path, false)),
    ].filter((rules) => rules !== undefined);
  }

  /** The names that can change the rules in the directory that holds them. */
  get markers(): Bytes[] {
    return MARKED_NAMES.filter((_, bit) => this.wanted & (1 << bit)) as Bytes[];
  }

  inRoot(root: Directory): Scope {
    return this.addDirectory(this.above(root.name), { prefix: NO_BYTES, directory: root });
  }

  /** The scope in a directory of the walk, from its parent's. */
  inSubdirectory(outer: Scope, directory: Directory): Scope {
    let inherited = outer.descend(directory.name);
    const isLink = this.resolvesLinks && orUnknown(() => this.isLink(directory.name, directory.parent));
    if (isLink instanceof UnknownAnswer) inherited = this.workTrees.startUnknown(inherited, isLink);
    else if (isLink) inherited = inherited.withGitOf(this.above(directory.path));
    return this.addDirectory(inherited, { prefix: NO_BYTES, directory });
  }

  /** The scope in any directory, found by its real path. */
  inDirectoryAt(path: Bytes): Scope {
    const real = joinPath(this.disk.realPath(path), "");
    return this.addAncestor(this.above(real), real);
  }

  isLink(path: Bytes, directory: Directory | undefined): boolean {
    return this.disk.typeOf(path, false, directory) === FileType.Symlink;
  }

  /** What a root inherits from the directories above it, which are those of its real path. */
  private above(root: Bytes): Scope {
    const scope = orUnknown(() => this.descendTo(root, joinPath(this.disk.realPath(root), "")));
    if (!(scope instanceof UnknownAnswer)) return scope;
    const known = this.addNamed(this.outermost(joinPath(root, "")));
    return this.matters(scope) ? this.workTrees.startUnknown(known, scope) : known;
  }

  private descendTo(root: Bytes, real: Bytes): Scope {
    const anchors = this.anchorsOfNamed(root, real);
    let prefix = topOf(real);
    let scope = this.outermost(prefix);
    for (const name of namesOf(real)) {
      scope = this.addAncestor(scope, prefix, !this.options.skipParents);
      if (anchors.includes(prefix)) scope = this.addNamed(scope);
      scope = scope.descend(name);
      if (this.ceilings.includes(prefix)) scope = scope.withGitOf(this.outermost(prefix));
      prefix = `${prefix}${name}/` as Bytes;
    }
    return anchors.includes(prefix) ? this.addNamed(scope) : scope;
  }

  private outermost(top: Bytes): Scope {
    if (!this.options.outsideRepositories || this.options.git === "off") return Scope.EMPTY;
    const scope = orUnknown(() => this.workTrees.startPlain(Scope.EMPTY, top, false));
    return scope instanceof UnknownAnswer ? this.workTrees.startUnknown(Scope.EMPTY, scope) : scope;
  }

  /** As `addDirectory`, for a directory above a root. Many roots share these, so the last few are remembered. */
  private addAncestor(inherited: Scope, prefix: Bytes, withRules = true): Scope {
    const place = { prefix, directory: undefined };
    if (!withRules) return this.addDirectory(inherited, place, false);
    // With named files, what a directory inherits depends on the root.
    if (this.named.length > 0 || this.ancestors.size > REMEMBERED_ANCESTORS) this.ancestors.clear();
    const scope = this.ancestors.get(prefix) ?? this.addDirectory(inherited, place);
    this.ancestors.set(prefix, scope);
    return scope;
  }

  private addNamed(scope: Scope): Scope {
    return this.named.reduce((sum: Scope, rules) => sum.with(Rank.Named, rules), scope);
  }

  /**
   * Named files have no directory of their own. Their paths start at the working directory, or at a root that
   * lies outside it. Under an absolute root they may be absolute too.
   */
  private anchorsOfNamed(root: Bytes, real: Bytes): string[] {
    if (this.named.length === 0) return [];
    const working = joinPath(this.disk.resolveLinks(HERE), "");
    return [real.startsWith(working) ? working : real, ...(isAbsolute(root) ? [topOf(real)] : [])];
  }

  /** Whether a directory that cannot be looked into leaves answers unknown. To fd, it holds no ignore file. */
  private matters(failure: UnknownAnswer): boolean {
    return this.exact || isIoFailure(failure.reason);
  }

  /** What a directory inherits, plus the files that it holds. */
  private addDirectory(inherited: Scope, place: Place, withRules = true): Scope {
    const marks = orUnknown(() => this.marksOf(place));
    if (marks instanceof UnknownAnswer)
      return this.matters(marks) ? this.workTrees.startUnknown(inherited, marks) : inherited;
    let scope = orUnknown(() => this.addRepository(inherited, place, marks, withRules));
    if (scope instanceof UnknownAnswer) scope = this.workTrees.startUnknown(inherited, scope);
    if (!withRules) return scope;
    scope = scope.with(Rank.Git, this.gitignoreIn(scope, place, marks));
    if (marks & Mark.Ignore) scope = scope.with(Rank.Ignore, this.dotIgnoreIn(place, ".ignore"));
    if (marks & Mark.FdIgnore) scope = scope.with(Rank.FdIgnore, this.dotIgnoreIn(place, ".fdignore"));
    return scope;
  }

  private addRepository(
    outer: Scope,
    { prefix, directory }: Place,
    marks: number,
    withRules: boolean,
  ): Scope {
    if (marks & Mark.Head && isGitDirectory(this.disk, prefix, directory)) return outer.inWorkTree(undefined);
    const { workTrees } = this;
    const top = pathIn(directory, prefix);
    let scope = workTrees.startNamed(outer, top, directory);
    if (marks & Mark.Git) scope ??= workTrees.startGit(outer, top, withRules);
    if (marks & Mark.Jujutsu) scope ??= workTrees.startJujutsu(outer, top);
    return scope ?? outer;
  }

  private gitignoreIn({ workTree, tracked }: Scope, { prefix, directory }: Place, marks: number): Rules {
    const isListed = (marks & Mark.GitIgnore) !== 0;
    if (!workTree || tracked instanceof UnknownAnswer || !(isListed || tracked)) return undefined;
    const path = (prefix + GITIGNORE) as Bytes;
    const file = pathIn(directory, path);
    return orUnknown(() => {
      // Git does not follow a .gitignore that is a link.
      const content = isListed ? this.disk.readText(path, false, directory) : undefined;
      if (isListed && content === undefined && this.disk.typeOf(path, false, directory) === undefined)
        throw new UnknownAnswer(file, "It was removed during the search");
      return parseRuleFile(content ?? tracked?.skippedText(GITIGNORE), file, workTree.ignoreCase);
    });
  }

  private dotIgnoreIn({ prefix, directory }: Place, name: string): Rules {
    const path = (prefix + name) as Bytes;
    return orUnknown(() =>
      parseRuleFile(this.disk.readText(path, true, directory), pathIn(directory, path), false),
    );
  }

  private marksOf(place: Place): number {
    const { directory } = place;
    if (directory?.listing === UNMARKED) return 0;
    if (!directory || !hasWholeListing(directory)) return this.probe(place);
    const { text, start, end } = directory.listing;
    let marks = 0;
    for (let position = start; position < end; ) {
      const nameStart = position + HEADER_LENGTH;
      position = recordEnd(text, position);
      const first = text.charCodeAt(nameStart);
      if (first !== DOT && first !== CAPITAL_H) continue;
      const name = text.slice(nameStart, position);
      const bit = MARKED_NAMES.indexOf(name);
      if (bit >= 0) marks |= 1 << bit;
      // Where the file system ignores case, git finds .GitIgnore under the usual name.
      else if (first === DOT && MARKED_NAMES.includes(name.toLowerCase())) return this.probe(place);
    }
    return marks & this.wanted;
  }

  private probe({ prefix, directory }: Place): number {
    let marks = 0;
    for (const [bit, name] of MARKED_NAMES.entries()) {
      if (
        this.wanted & (1 << bit) &&
        this.disk.typeOf((prefix + name) as Bytes, false, directory) !== undefined
      )
        marks |= 1 << bit;
    }
    return marks;
  }
}

/** The walk holds a large directory's listing one part at a time, and drops any listing when it leaves. */
function hasWholeListing({ listing, comesInParts }: Directory): boolean {
  return !listing.more && !comesInParts && listing.start < listing.end;
}

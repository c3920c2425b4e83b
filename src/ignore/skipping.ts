// What a walk leaves out before any test sees it: ignored, hidden and excluded entries.

import { posix } from "node:path";
import type { Bytes } from "../system/bytes.ts";
import { isAbsolute, joinPath } from "../system/paths.ts";
import { FileType } from "../system/stat.ts";
import type { Files } from "../system/system.ts";
import type { Directory } from "../traversal/directory.ts";
import type { Entry } from "../traversal/entry.ts";
import type { Exclusion } from "../traversal/options.ts";
import { WalkError } from "../traversal/walk-error.ts";
import { Disk } from "./disk.ts";
import { compileExcludes, type EntryTest } from "./exclude-globs.ts";
import type { Variables } from "./git-config.ts";
import type { Rule } from "./rules.ts";
import type { Scope } from "./scope.ts";
import { DOT, type IgnoreFiles, IgnoreSources } from "./sources.ts";
import { Verdicts } from "./verdicts.ts";

/** Plain data, and part of a Query. With `git: "exact"`, `.git` is skipped too. */
export interface SkipSettings extends IgnoreFiles {
  /** Skips names that start with a dot, unless a `!` rule brings one back. */
  readonly hidden?: boolean;
  /** Globs, which no `!` rule overrides. */
  readonly excludes?: readonly Bytes[];
  /** Skips the folders that hold one of these names. */
  readonly markers?: readonly Bytes[];
}

export interface SkipHost {
  readonly files: Files;
  readonly variables: Variables;
  /** Hears of an ignore file or a git file that cannot be used. */
  onError(error: WalkError): void;
}

/** Why an entry is skipped: the rule of an ignore file, or a setting. */
export type SkipReason = Rule | "hidden" | "excluded" | "marked" | "git folder";

export class Skipping implements Exclusion {
  readonly settings: SkipSettings;
  readonly sources: IgnoreSources;
  readonly verdicts: Verdicts;
  private readonly disk: Disk;
  private readonly excludesUnder: ReturnType<typeof compileExcludes> | undefined;

  constructor(settings: SkipSettings, { files, variables, onError }: SkipHost) {
    this.settings = settings;
    this.disk = new Disk(files, (path, error) => onError(new WalkError(error, path, 0)));
    this.sources = new IgnoreSources(settings, this.disk, variables);
    this.verdicts = new Verdicts(this.sources, this.disk);
    this.excludesUnder = settings.excludes?.length ? compileExcludes(settings.excludes) : undefined;
  }

  excludes(root: Entry): boolean {
    return this.reasonFor(root) !== undefined;
  }

  /** Why a root is skipped. */
  reasonFor(root: Entry): SkipReason | undefined {
    const rule = this.settings.git === "exact" ? this.verdicts.ruleFor(root) : undefined;
    return rule?.negated === false ? rule : this.reasonBySetting(root);
  }

  within(root: Directory): FolderSkipping {
    const real = this.excludesUnder ? [this.disk.resolveLinks(root.name)] : [];
    const spelled = isAbsolute(root.name) ? [posix.normalize(root.name) as Bytes] : [];
    const isExcluded = this.excludesUnder?.([
      ...new Set([...real, ...spelled].map((path) => joinPath(path, ""))),
    ]);
    return new FolderSkipping(this, this.scopeIn(root, this.sources.above(root.name)), isExcluded);
  }

  scopeIn(directory: Directory, inherited: Scope): Scope {
    const marks = this.sources.marksOf(directory);
    return marks === 0 ? inherited : this.sources.addFolder(inherited, directory.prefix, marks);
  }

  reasonBySetting(entry: Entry): SkipReason | undefined {
    const { git, markers } = this.settings;
    if (
      git === "exact" &&
      entry.nameEnd - entry.nameStart === 4 &&
      entry.text.startsWith(".git", entry.nameStart)
    ) {
      return "git folder";
    }
    if (entry.type !== FileType.Directory || markers === undefined) return undefined;
    for (const name of markers) {
      if (this.disk.typeOf(joinPath(entry.path, name), false) !== undefined) return "marked";
    }
    return undefined;
  }
}

export class FolderSkipping implements Exclusion {
  private readonly whole: Skipping;
  private readonly scope: Scope;
  private readonly isExcluded: EntryTest | undefined;
  private readonly skipsHidden: boolean;

  constructor(whole: Skipping, scope: Scope, isExcluded: EntryTest | undefined) {
    this.whole = whole;
    this.scope = scope;
    this.isExcluded = isExcluded;
    this.skipsHidden = whole.settings.hidden === true;
  }

  excludes(entry: Entry): boolean {
    return this.reasonFor(entry) !== undefined;
  }

  /** Why an entry of this folder is skipped. */
  reasonFor(entry: Entry): SkipReason | undefined {
    if (this.isExcluded?.(entry)) return "excluded";
    const { text, start, end } = entry;
    const rule = this.scope.decide(text, start, end, entry.type === FileType.Directory);
    if (rule === undefined) {
      if (this.skipsHidden && text.charCodeAt(start) === DOT) return "hidden";
    } else if (!rule.negated) return rule;
    return this.whole.reasonBySetting(entry);
  }

  within(directory: Directory): FolderSkipping {
    const scope = this.whole.scopeIn(directory, this.scope.descend(directory.name));
    return scope === this.scope ? this : new FolderSkipping(this.whole, scope, this.isExcluded);
  }
}

// What a walk leaves out before any test sees it: ignored, hidden and excluded entries.

import { lowerFnmatch } from "../match/fnmatch.ts";
import type { SkipSettings } from "../query/settings.ts";
import type { Bytes } from "../system/bytes.ts";
import { isIoFailure, SystemError } from "../system/errors.ts";
import {
  allOf,
  anyOf,
  type DirectoryTables,
  type Filter,
  hasType,
  negated,
  RARELY_UNKNOWN,
  UNKNOWN,
} from "../system/filter.ts";
import {
  isAbsolute,
  joinPath,
  normalizePath,
  patternWithSlashes,
  withoutDevicePrefix,
} from "../system/paths.ts";
import { FileType } from "../system/stat.ts";
import type { Files } from "../system/system.ts";
import type { Directory } from "../traversal/directory.ts";
import type { Entry } from "../traversal/entry.ts";
import type { Exclusion, LoweredExclusion } from "../traversal/traversal-options.ts";
import { WalkError } from "../traversal/walk-error.ts";
import type { Variables } from "./config-places.ts";
import { Disk } from "./disk.ts";
import type { compileExcludes, EntryTest } from "./exclude-globs.ts";
import { DOT, IgnoreSources } from "./ignore-files.ts";
import type { Rule } from "./parse-rules.ts";
import { ignores, type Scope, shows, type Verdict } from "./scope.ts";
import { orUnknown, UnknownAnswer } from "./unknown-answer.ts";
import { type Tracking, Verdicts } from "./verdicts.ts";

const loadExcludeGlobs = (): typeof import("./exclude-globs.ts") => require("./exclude-globs.ts");

export interface SkipHost {
  readonly files: Files;
  readonly variables: Variables;
  /** The walk follows links below its roots. */
  readonly followsLinks?: boolean;
  /** Called once for each cause that leaves an answer unknown. */
  onError(error: WalkError): void;
}

/** Why an entry is skipped: the rule of an ignore file, or a setting. */
export type SkipReason = Rule | "hidden" | "excluded" | "marked" | "git folder";

/** An entry that cannot be decided is marked unknown, not skipped. A directory's contents inherit the mark. */
export class Skipping implements Exclusion {
  readonly settings: SkipSettings;
  readonly sources: IgnoreSources;
  readonly verdicts: Verdicts;
  readonly markers: readonly Bytes[];
  private readonly disk: Disk;
  private readonly onError: SkipHost["onError"];
  private readonly excludesUnder: ReturnType<typeof compileExcludes> | undefined;
  /** One cause may be met several times, as the config file that all repositories share is. */
  private readonly reportedCauses = new WeakSet<UnknownAnswer>();
  private readonly reportedMessages = new Set<string>();

  constructor(settings: SkipSettings, { files, variables, followsLinks = false, onError }: SkipHost) {
    this.settings = settings;
    this.onError = onError;
    this.disk = new Disk(files);
    this.sources = new IgnoreSources(settings, this.disk, variables, followsLinks);
    this.markers = this.sources.markers;
    this.verdicts = new Verdicts(this.sources, this.disk);
    this.excludesUnder = settings.excludes?.length
      ? loadExcludeGlobs().compileExcludes(
          settings.excludes.map((glob) => patternWithSlashes(withoutDevicePrefix(glob))),
        )
      : undefined;
  }

  /** Whether git ignores an entry of any walk. */
  isIgnored(entry: Entry): boolean {
    const verdict = this.verdicts.on(entry);
    if (verdict instanceof UnknownAnswer) this.markUnknown(entry, verdict);
    return ignores(verdict);
  }

  /** Undefined if that is unknown, and the entry is then marked. */
  trackingOf(entry: Entry): Tracking | undefined {
    const tracking = this.verdicts.trackingOf(entry);
    if (!(tracking instanceof UnknownAnswer)) return tracking;
    this.markUnknown(entry, tracking, "tracked");
    return undefined;
  }

  excludes(root: Entry): boolean {
    return this.reasonFor(root) !== undefined;
  }

  /** Why a root is skipped. */
  reasonFor(root: Entry): SkipReason | undefined {
    const verdict = this.settings.git === "exact" ? this.verdicts.onRoot(root) : undefined;
    return ignores(verdict) ? verdict : this.reasonBySetting(root, verdict);
  }

  within(root: Directory): DirectorySkipping {
    const real = this.excludesUnder && orUnknown(() => this.disk.realPath(root.name));
    const spelled = isAbsolute(root.name) ? [normalizePath(root.name)] : [];
    const paths = typeof real === "string" ? [real, ...spelled] : spelled;
    const isExcluded = this.excludesUnder?.([...new Set(paths.map((path) => joinPath(path, "")))]);
    if (real instanceof UnknownAnswer && isIoFailure(real.reason)) this.markUnknown(root, real);
    return new DirectorySkipping(this, this.sources.inRoot(root), isExcluded);
  }

  lower(): LoweredExclusion {
    const { git, hidden, excludes = [], markers } = this.settings;
    // Under both of these, git's rules can change in a directory that holds no marker.
    if (this.sources.resolvesLinks || this.sources.workTrees.hasNamed)
      return { excludes: UNKNOWN, prunes: false };
    const isNamed = (pattern: string): Filter =>
      lowerFnmatch("name", pattern as Bytes, { ignoreCase: false, unicode: false });
    // No rule holds for what git tracks, or inside a submodule.
    const isUntracked = git !== "exact" || anyOf(negated({ kind: "listed" }), RARELY_UNKNOWN);
    const byRule = allOf({ kind: "rule", match: "ignoring" }, isUntracked);
    // The rules change in .git and .jj, so those are handed back.
    const isSpecial = hidden
      ? isNamed(".*")
      : git !== "off" && anyOf(isNamed(".[gG][iI][tT]"), isNamed(".[jJ][jJ]"));
    const isHidden = hidden === true && ({ kind: "rule", match: "none" } as const);
    const byName = allOf(isSpecial, anyOf(isHidden, RARELY_UNKNOWN));
    const isMarked = markers !== undefined && allOf(hasType(FileType.Directory), UNKNOWN);
    return {
      excludes: anyOf(
        excludes.length > 0 && loadExcludeGlobs().lowerExcludes(excludes),
        byRule,
        byName,
        isMarked,
      ),
      prunes: false,
    };
  }

  /** For an entry that no rule is known to ignore. */
  reasonBySetting(entry: Entry, verdict: Verdict): SkipReason | undefined {
    if (this.settings.git === "exact" && isDataEntry(entry)) return "git folder";
    const isMarked = this.holdsMarker(entry);
    if (isMarked === true) return "marked";
    const unknown = verdict instanceof UnknownAnswer ? verdict : isMarked;
    if (unknown) this.markUnknown(entry, unknown);
    return undefined;
  }

  /** As to fd, a directory that cannot be searched holds no marker. */
  private holdsMarker(entry: Entry): boolean | UnknownAnswer {
    const { markers } = this.settings;
    if (entry.type !== FileType.Directory || markers === undefined) return false;
    const holds = (name: Bytes): boolean =>
      this.disk.typeOf(joinPath(entry.localPath, name), false, entry.directory) !== undefined;
    const answer = orUnknown(() => markers.some(holds));
    return answer instanceof UnknownAnswer && !isIoFailure(answer.reason) ? false : answer;
  }

  private markUnknown(subject: Entry | Directory, cause: UnknownAnswer, what = "ignored"): void {
    subject.isUnknown = true;
    if (this.reportedCauses.has(cause)) return;
    this.reportedCauses.add(cause);
    const { code, operation, message } = cause.reason;
    const reason = new SystemError(code, operation, `Cannot tell what is ${what}: ${message}`);
    // An error at depth 0 is reported whatever the options say of errors below a root.
    const error = new WalkError(reason, cause.path, 0);
    if (this.reportedMessages.has(error.message)) return;
    this.reportedMessages.add(error.message);
    this.onError(error);
  }
}

function isDataEntry({ text, nameStart, nameEnd, type }: Entry): boolean {
  const length = nameEnd - nameStart;
  if (length === 4) return text.startsWith(".git", nameStart);
  return length === 3 && type === FileType.Directory && text.startsWith(".jj", nameStart);
}

export class DirectorySkipping implements Exclusion {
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

  get markers(): readonly Bytes[] {
    return this.whole.markers;
  }

  excludes(entry: Entry): boolean {
    return this.reasonFor(entry) !== undefined;
  }

  /** Why an entry of this directory is skipped. */
  reasonFor(entry: Entry): SkipReason | undefined {
    if (this.isExcluded?.(entry)) return "excluded";
    const { text, start, end } = entry;
    const verdict = this.whole.sources.resolvesLinks
      ? this.decideFollowing(entry)
      : this.scope.decide(text, start, end, entry.type === FileType.Directory);
    if (ignores(verdict)) return verdict;
    const isHidden = this.skipsHidden && text.charCodeAt(start) === DOT;
    if (isHidden && (verdict === undefined || verdict instanceof UnknownAnswer)) return "hidden";
    return this.whole.reasonBySetting(entry, verdict);
  }

  within(directory: Directory): DirectorySkipping {
    const scope = this.whole.sources.inSubdirectory(this.scope, directory);
    return scope === this.scope ? this : new DirectorySkipping(this.whole, scope, this.isExcluded);
  }

  tables(): DirectoryTables | undefined {
    return this.scope.toTables();
  }

  /** A followed link is skipped if git ignores the link, which to git is no directory, or else its target. */
  private decideFollowing(entry: Entry): Verdict {
    const { verdicts } = this.whole;
    const isLink = orUnknown(() => verdicts.isFollowedLink(entry));
    if (isLink instanceof UnknownAnswer) return isLink;
    const isDirectory = entry.type === FileType.Directory;
    const verdict = this.scope.decide(entry.text, entry.start, entry.end, isDirectory && !isLink);
    if (!isLink || ignores(verdict)) return verdict;
    const ofTarget = verdicts.onTarget(entry.path, isDirectory);
    return shows(ofTarget) ? verdict : ofTarget;
  }
}

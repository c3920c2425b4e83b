import { type Bytes, precomposed } from "../system/bytes.ts";
import type { DirectoryTables, PathTable } from "../system/filter.ts";
import type { Rule } from "./parse-rules.ts";
import { RuleSet } from "./rule-set.ts";
import type { TrackedDirectory } from "./tracked.ts";
import { orUnknown, UnknownAnswer } from "./unknown-answer.ts";

/** The kinds of ignore file, strongest first. Among files of one kind, the nearest is the strongest. */
export const Rank = { FdIgnore: 0, Ignore: 1, Git: 2, Named: 3 } as const;
export type Rank = (typeof Rank)[keyof typeof Rank];

/** The rule that ignores an entry, the negated rule that shows it, no rule, or why the answer is unknown. */
export type Verdict = Rule | UnknownAnswer | undefined;

export function ignores(verdict: Verdict): verdict is Rule {
  return verdict !== undefined && !(verdict instanceof UnknownAnswer) && !verdict.negated;
}

/** Whether the entry is known not to be ignored. */
export function shows(verdict: Verdict): boolean {
  return verdict === undefined || (!(verdict instanceof UnknownAnswer) && verdict.negated);
}

/** The rules of one file, which may be unreadable or have none. */
export type Rules = RuleSet | UnknownAnswer | undefined;

interface Layer {
  readonly rank: Rank;
  readonly rules: RuleSet | UnknownAnswer;
}

/** The work tree that a directory is in. */
export interface WorkTree {
  /** False where git's files are obeyed though there is no repository. */
  readonly real: boolean;
  readonly ignoreCase: boolean;
  /** Set for git's own verdict, which spares tracked files and covers all that an ignored directory holds. */
  readonly exact: boolean;
  /** Set where git composes each name (NFC) before it tries the rules on it. */
  readonly precomposes?: boolean;
  /** Set where there is no git index to ask. The rules say what to skip, but not that a file is untracked. */
  readonly withoutIndex?: UnknownAnswer | undefined;
}

/** Undefined where git tracks nothing. */
type Tracked = TrackedDirectory | UnknownAnswer | undefined;

const NOTHING_TRACKED: PathTable = { text: new Uint8Array(), starts: new Uint32Array(), skip: 0 };

/** Every rule that holds in one directory. It never changes, so a directory with nothing new shares its parent's. */
export class Scope {
  static readonly EMPTY = new Scope([], undefined, undefined, undefined);

  private readonly layers: readonly Layer[];
  readonly workTree: WorkTree | undefined;
  readonly tracked: Tracked;
  /** The rule that ignores this directory or an ancestor, or why that is unknown. */
  private readonly inherited: Verdict;

  private constructor(
    layers: readonly Layer[],
    workTree: WorkTree | undefined,
    tracked: Tracked,
    inherited: Verdict,
  ) {
    this.layers = layers;
    this.workTree = workTree;
    this.tracked = tracked;
    this.inherited = inherited;
  }

  /** The verdict on the entry named `text[start..end)`. */
  decide(text: Bytes, start: number, end: number, isDirectory: boolean): Verdict {
    const { tracked } = this;
    if (tracked instanceof UnknownAnswer) return tracked;
    const composed = this.workTree?.precomposes ? precomposed(text.slice(start, end) as Bytes) : undefined;
    const verdict = composed
      ? this.match(composed, 0, composed.length, isDirectory)
      : this.match(text, start, end, isDirectory);
    return !shows(verdict) && tracked?.holds(text.slice(start, end) as Bytes) ? undefined : verdict;
  }

  private match(text: Bytes, start: number, end: number, isDirectory: boolean): Verdict {
    const { inherited, layers } = this;
    if (ignores(inherited)) return inherited;
    for (let index = 0; index < layers.length; index++) {
      const { rules } = layers[index] as Layer;
      const verdict = rules instanceof UnknownAnswer ? rules : rules.match(text, start, end, isDirectory);
      // No rule can bring back an entry of a directory that may be ignored.
      if (verdict) return inherited && shows(verdict) ? inherited : verdict;
    }
    return inherited;
  }

  /**
   * The rules for a scanner's threads. Undefined unless an entry that none of them matches is sure to be shown,
   * here and in every directory below that holds no ignore file or repository.
   */
  toTables(): DirectoryTables | undefined {
    const { tracked } = this;
    if (this.workTree?.precomposes) return undefined;
    if (this.inherited || tracked instanceof UnknownAnswer || tracked?.isSparse) return undefined;
    const layers = this.layers.map(({ rules }) =>
      rules instanceof UnknownAnswer ? undefined : rules.toLayer(),
    );
    if (!layers.every((layer) => layer !== undefined)) return undefined;
    return { rules: layers, paths: tracked && layers.length > 0 ? tracked.toTable() : NOTHING_TRACKED };
  }

  /** Whether `name` is the work tree's own repository directory, such as `.git`. */
  isDataName(name: Bytes): boolean {
    const folded = this.workTree?.ignoreCase && name.length <= 4 ? name.toLowerCase() : name;
    return folded === ".git" || (folded === ".jj" && this.workTree?.exact === true);
  }

  /** What the subdirectory inherits. */
  descend(stored: Bytes): Scope {
    const name = this.workTree?.precomposes ? precomposed(stored) : stored;
    const outer = this.tracked instanceof UnknownAnswer ? undefined : this.tracked;
    const tracked = outer ? orUnknown(() => outer.descend(name)) : this.tracked;
    // Git's rules do not reach into its own directory, where `logs/` or `*.pack` would match.
    if (this.isDataName(name) || (!tracked && outer?.isSubmodule(name))) return this.inWorkTree(undefined);
    let layers: Layer[] | undefined;
    for (let index = 0; index < this.layers.length; index++) {
      const layer = this.layers[index] as Layer;
      const rules = layer.rules instanceof UnknownAnswer ? layer.rules : layer.rules.descend(name);
      if (rules !== layer.rules) layers ??= this.layers.slice(0, index);
      if (rules) layers?.push(rules === layer.rules ? layer : { rank: layer.rank, rules });
    }
    const verdict = this.workTree?.exact ? this.match(name, 0, name.length, true) : undefined;
    const inherited = shows(verdict) ? undefined : verdict;
    if (!layers && tracked === this.tracked && inherited === this.inherited) return this;
    return new Scope(layers ?? this.layers, this.workTree, tracked, inherited);
  }

  /** Adds rules that beat all others of their rank. */
  with(rank: Rank, rules: Rules): Scope {
    if (!rules) return this;
    const stronger = this.layers.filter((layer) => layer.rank < rank);
    // Copies of one file at every level of a deep tree would otherwise each be tried on every entry.
    const isRepeated = (layer: Layer): boolean =>
      layer.rank === rank &&
      layer.rules instanceof RuleSet &&
      rules instanceof RuleSet &&
      layer.rules.isRepeatedBy(rules);
    const weaker = this.layers.slice(stronger.length).filter((layer) => !isRepeated(layer));
    const layers = [...stronger, { rank, rules }, ...weaker];
    return new Scope(layers, this.workTree, this.tracked, this.inherited);
  }

  /** At the top of another work tree, or of none: the git rules from above no longer hold. */
  inWorkTree(workTree: WorkTree | undefined, tracked?: Tracked): Scope {
    const layers = this.layers.filter((layer) => layer.rank !== Rank.Git);
    return new Scope(layers, workTree, tracked, undefined);
  }

  /** Where a link leads: git's part comes from `real`, and the other rules stay. */
  withGitOf(real: Scope): Scope {
    const layers = [
      ...this.layers.filter((layer) => layer.rank !== Rank.Git),
      ...real.layers.filter((layer) => layer.rank === Rank.Git),
    ].sort((a, b) => a.rank - b.rank);
    return new Scope(layers, real.workTree, real.tracked, real.inherited);
  }
}

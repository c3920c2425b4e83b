import { type Bytes, NO_BYTES } from "../system/bytes.ts";
import type { TrackedFiles } from "./repository.ts";
import type { RuleSet } from "./rule-set.ts";
import type { Rule } from "./rules.ts";

/** The kinds of ignore file, strongest first. Among files of one kind, the nearest is the strongest. */
export const Rank = { FdIgnore: 0, Ignore: 1, Git: 2, Named: 3 } as const;
export type Rank = (typeof Rank)[keyof typeof Rank];

interface Layer {
  readonly rank: Rank;
  readonly rules: RuleSet;
}

/** The work tree that a folder is in. */
export interface WorkTree {
  /** False where git's files are obeyed though git itself would find no repository. */
  readonly real: boolean;
  readonly ignoreCase: boolean;
  /** Set for git's own verdict, which spares tracked files and covers all that an ignored folder holds. */
  readonly exact: { readonly tracked: TrackedFiles | undefined } | undefined;
}

/** Every rule that holds in one folder. It never changes, so a folder with nothing new shares its parent's. */
export class Scope {
  static readonly EMPTY = new Scope([], undefined, NO_BYTES, undefined);

  private readonly layers: readonly Layer[];
  readonly workTree: WorkTree | undefined;
  /** The folder's path in the work tree. Kept only to look tracked files up. */
  private readonly prefix: Bytes;
  /** The rule that ignores this folder or one above it. */
  private readonly inherited: Rule | undefined;

  private constructor(
    layers: readonly Layer[],
    workTree: WorkTree | undefined,
    prefix: Bytes,
    inherited: Rule | undefined,
  ) {
    this.layers = layers;
    this.workTree = workTree;
    this.prefix = prefix;
    this.inherited = inherited;
  }

  /** The rule that decides on the entry named `text[start..end)`. A negated rule means that it is shown. */
  decide(text: Bytes, start: number, end: number, isFolder: boolean): Rule | undefined {
    const rule = this.match(text, start, end, isFolder);
    const tracked = rule && !rule.negated ? this.workTree?.exact?.tracked : undefined;
    return tracked?.holds(this.prefix + text.slice(start, end)) ? undefined : rule;
  }

  private match(text: Bytes, start: number, end: number, isFolder: boolean): Rule | undefined {
    if (this.inherited) return this.inherited;
    for (let index = 0; index < this.layers.length; index++) {
      const rule = (this.layers[index] as Layer).rules.match(text, start, end, isFolder);
      if (rule) return rule;
    }
    return undefined;
  }

  /** What the subfolder `name` inherits. */
  descend(name: Bytes): Scope {
    // Git's rules do not reach into its own folder, where `logs/` or `*.pack` would match.
    if (name === ".git") return this.inWorkTree(undefined);
    let layers: Layer[] | undefined;
    for (let index = 0; index < this.layers.length; index++) {
      const layer = this.layers[index] as Layer;
      const rules = layer.rules.descend(name);
      if (rules !== layer.rules) layers ??= this.layers.slice(0, index);
      if (rules) layers?.push(rules === layer.rules ? layer : { rank: layer.rank, rules });
    }
    const exact = this.workTree?.exact;
    const rule = exact && this.match(name, 0, name.length, true);
    const inherited = rule?.negated ? undefined : rule;
    if (!layers && !exact?.tracked && inherited === this.inherited) return this;
    const prefix = exact?.tracked ? (`${this.prefix}${name}/` as Bytes) : NO_BYTES;
    return new Scope(layers ?? this.layers, this.workTree, prefix, inherited);
  }

  /** Adds rules that beat all others of their rank. */
  with(rank: Rank, rules: RuleSet | undefined): Scope {
    if (!rules) return this;
    const stronger = this.layers.filter((layer) => layer.rank < rank);
    const layers = [...stronger, { rank, rules }, ...this.layers.slice(stronger.length)];
    return new Scope(layers, this.workTree, this.prefix, this.inherited);
  }

  /** At the top of another work tree, or of none: the git rules from above no longer hold. */
  inWorkTree(workTree: WorkTree | undefined): Scope {
    const layers = this.layers.filter((layer) => layer.rank !== Rank.Git);
    return new Scope(layers, workTree, NO_BYTES, undefined);
  }
}

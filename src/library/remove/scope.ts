// Decides, name by name from the top of the file system, what goes and what stays.
import { PatternSet, type Place, type State } from "../../match/fast-glob/states.ts";
import { type Bytes, toBytes } from "../../system/bytes.ts";
import { namesOf } from "../absolute-patterns.ts";
import { EXCLUSIONS_IGNORE_CASE, type RemovalPatterns } from "./patterns.ts";

/** What holds for one entry and, if it is a directory, inside it. */
export interface Scope {
  /** A pattern matches it. */
  readonly isMatched: boolean;
  /** It goes, unless something in it stays. */
  readonly goes: boolean;
  readonly targets: State;
  readonly exclusions: State;
}

export class Scopes {
  /** The scope above the top of the file system. */
  private readonly top: Scope;
  /** In `["dist/*", "!dist"]` the negation keeps only the directory. These patterns still hold inside one such. */
  private readonly reopened = new Map<Bytes, State>();

  constructor({ targets, exclusions }: RemovalPatterns, dot: boolean) {
    const [removing, keeping] = [new PatternSet(false), new PatternSet(EXCLUSIONS_IGNORE_CASE)];
    const places = targets.map(({ rows }) => removing.add(rows, "select", dot));
    const kept = exclusions.flatMap(({ rows, path }): Place[] => {
      const inside = places.filter((_, at) => targets[at]?.isDynamic && targets[at].directory === path);
      if (path === undefined || inside.length === 0) return keeping.add(rows, "reject", true);
      const names = namesOf(path);
      this.reopened.set(toBytes(names.join("/")), removing.stateAt(inside.flat()).follow(names));
      return keeping.add(rows, "prune", true);
    });
    this.top = {
      isMatched: false,
      goes: false,
      targets: removing.stateAt(places.flat()),
      exclusions: keeping.stateAt(kept),
    };
  }

  /** Undefined if it stays, with all that is in it. */
  ofEntry(above: Scope, path: Bytes, isDirectory: boolean): Scope | undefined {
    const [start, end] = [path.lastIndexOf("/") + 1, path.length];
    if (above.exclusions.rejects(path, start, end)) return undefined;
    const isShielded = above.exclusions.prunes(path, start, end);
    const reopened = isShielded && isDirectory ? this.reopened.get(path) : undefined;
    if (isShielded && reopened === undefined) return undefined;
    const isMatched = !isShielded && above.targets.accepts(path, start, end, isDirectory);
    const goes = isMatched || (above.goes && !isShielded);
    if (!isDirectory) return goes ? { ...above, isMatched, goes } : undefined;
    const targets = reopened ?? above.targets.enter(path, start, end);
    if (!goes && !targets.maySelect) return undefined;
    const exclusions = above.exclusions.enter(path, start, end);
    return exclusions.rejectsItself ? undefined : { isMatched, goes, targets, exclusions };
  }

  /** The same for a directory with this absolute path. */
  ofDirectory(path: string): Scope | undefined {
    const names = namesOf(path);
    let scope: Scope | undefined = this.top;
    for (const [at, name] of names.entries()) {
      if (scope === undefined) break;
      const { targets, exclusions }: Scope = scope;
      if (name !== "") scope = this.ofEntry(scope, toBytes(names.slice(0, at + 1).join("/")), true);
      else scope = { ...this.top, targets: targets.follow([name]), exclusions: exclusions.follow([name]) };
    }
    return scope;
  }
}

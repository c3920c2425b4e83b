// Compiles the patterns of a call's tasks, and gives each pattern the role that fast-glob gives it.

import { basename, isAbsolute, resolve } from "node:path";
import { type Dialect, parseSegments, type Segment } from "../match/fast-glob/segments.ts";
import { PatternSet, type Place, type State } from "../match/fast-glob/states.ts";
import { InputError } from "../system/errors.ts";
import { ON_WINDOWS } from "../system/platform.ts";
import type { Task } from "./api.ts";
import { isDynamic } from "./patterns.ts";
import type { GlobSettings } from "./settings.ts";

/** An absolute path with forward slashes. */
export function absolutePath(cwd: string, path: string): string {
  return ON_WINDOWS ? resolve(cwd, path).replaceAll("\\", "/") : resolve(cwd, path);
}

/** Paths are matched without it. */
export function withoutDotSlash(path: string): string {
  return path.startsWith("./") ? path.slice(2) : path;
}

export function parsePattern(pattern: string, dialect: Dialect): Segment[][] {
  try {
    return parseSegments(pattern, dialect);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new TypeError(`the pattern ${JSON.stringify(pattern)} cannot be used: ${error.message}`);
  }
}

/** `!**\/dist` and `!dist/**` keep the search out of a directory. `!d*` only leaves the directory itself out. */
function prunes(negative: string): boolean {
  return negative.endsWith("/**") || !isDynamic(basename(negative), {});
}

function namesIn(directory: string): string[] {
  return directory === "." ? [] : withoutDotSlash(directory).replace(/\/$/, "").split("/");
}

export class TaskPatterns {
  private readonly cwd: string;
  private readonly dot: boolean;
  private readonly dialect: Dialect;
  private readonly set: PatternSet;
  /** The negative patterns: those for a path as it is spelled, and those for its absolute form. */
  private readonly relative: State;
  private readonly absolute: State;

  constructor(negative: readonly string[], cwd: string, settings: GlobSettings) {
    const { dot, extglob, globstar, caseSensitiveMatch } = settings;
    this.cwd = cwd;
    this.dot = dot;
    this.dialect = { extglob, globstar, ignoreCase: !caseSensitiveMatch };
    this.set = new PatternSet(!caseSensitiveMatch);
    const [relative, absolute] = [[], []] as [Place[], Place[]];
    for (const pattern of negative) {
      const rows = parsePattern(pattern, this.dialect);
      (isAbsolute(pattern) ? absolute : relative).push(...this.set.add(rows, "reject", true));
      if (prunes(pattern)) relative.push(...this.set.add(rows, "prune", dot));
    }
    this.relative = this.set.stateAt(relative);
    this.absolute = this.set.stateAt(absolute);
  }

  /** The state of all the patterns inside a dynamic task's base. */
  stateInBase({ base, positive }: Pick<Task, "base" | "positive">, root: string): State {
    const spelled = this.set.stateAt([...this.selecting(positive), ...this.relative.places]);
    const { places } = spelled.follow(namesIn(base));
    if (this.absolute.places.length === 0) return this.set.stateAt(places);
    return this.set.stateAt([...places, ...this.absolute.follow(namesIn(root)).places]);
  }

  /** Whether the path that a static pattern names is a result. */
  acceptsStatic(pattern: string, isDirectory: boolean): boolean {
    const path = withoutDotSlash(pattern);
    // `a(b)` is looked up as it stands, but its parentheses are still a group, so it does not match itself.
    if (/[()|"]/.test(pattern)) {
      const own = this.set.stateAt(this.selecting([pattern]));
      if (!own.matchesPath("select", path, isDirectory)) return false;
    }
    return !this.rejects(pattern, isDirectory);
  }

  /** Whether a negative pattern matches the path. */
  rejects(path: string, isDirectory: boolean): boolean {
    const { relative, absolute } = this;
    if (relative.places.length > 0 && relative.matchesPath("reject", withoutDotSlash(path), isDirectory))
      return true;
    return (
      absolute.places.length > 0 && absolute.matchesPath("reject", absolutePath(this.cwd, path), isDirectory)
    );
  }

  private selecting(patterns: readonly string[]): Place[] {
    const rows = patterns.flatMap((pattern) => parsePattern(pattern, this.dialect));
    return this.set.add(rows, "select", this.dot);
  }
}

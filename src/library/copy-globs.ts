// `copy` with globs as its sources. Each pattern's base is a source, and the patterns choose what is copied from it.
import { statSync } from "node:fs";
import { basename, dirname, resolve, sep } from "node:path";
import type { CopyRequest } from "../copy/request.ts";
import { baseOf, checkPatterns, isDynamic, isNegative, splitAtBase } from "../glob/patterns.ts";
import { directoryOf } from "../glob/settings.ts";
import { absolutePath } from "../glob/task-patterns.ts";
import { PatternSet, type Place, type Role, type State } from "../match/fast-glob/states.ts";
import { globSetNode } from "../primaries/glob-set.ts";
import { combine } from "../query/expression.ts";
import { type Bytes, toBytes, toText } from "../system/bytes.ts";
import { joinPath } from "../system/paths.ts";
import {
  alternativesOf,
  commonAncestor,
  contains,
  holdsEverywhere,
  literally,
  namesOf,
  negationsIn,
  negationsOfIgnore,
  readingsOf,
  realPathOf,
  refusal,
  refuseLinksBetween,
  rowsIn,
  withGlobstarExpanded,
} from "./absolute-patterns.ts";
import type { CopyGlobOptions } from "./copy-api.ts";

/** A plain path, or the base of some patterns. */
interface Source {
  readonly path: string;
  /** What is in it goes straight into the destination. Otherwise it is copied under its own name. */
  readonly givesContents: boolean;
  readonly selecting: Place[];
}

/** The path that a pattern names, if it has escapes but no wildcard. */
function plainPathOf(pattern: string): string | undefined {
  return isDynamic(pattern.replace(/\\./gs, "_"), {}) ? undefined : pattern.replace(/\\(.)/gs, "$1");
}

/** A path that cannot be resolved cannot be copied either, and the copy reports that. */
function realOrSame(path: string): string {
  try {
    return realPathOf(path);
  } catch {
    return path;
  }
}

function isDirectory(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

function spellingsOf(directory: string): string[] {
  return [...new Set([directory, realOrSame(directory)])];
}

class Sources {
  private readonly cwd: string;
  private readonly dot: boolean;
  private readonly follows: boolean;
  private readonly set = new PatternSet(false);
  /** By the operand that the copy gets. */
  private readonly sources = new Map<string, Source>();
  private readonly excluding: Place[] = [];

  constructor(cwd: string, dot: boolean, follows: boolean) {
    this.cwd = cwd;
    this.dot = dot;
    this.follows = follows;
  }

  include(pattern: string): void {
    for (const alternative of alternativesOf(pattern).filter((each) => !isNegative(each))) {
      const path = plainPathOf(alternative);
      const { base, rest } = splitAtBase(withGlobstarExpanded(alternative));
      const directory = resolve(this.cwd, `${base}/`);
      // `{a,b}/*.js` keeps "a" and "b" apart.
      const shared = resolve(this.cwd, `${baseOf(pattern)}/`);
      const root = contains(shared, directory) ? shared : directory;
      if (!this.follows) refuseLinksBetween(root, directory, pattern);
      if (path === undefined) {
        if (rest.endsWith("/")) throw refusal(pattern, "it matches only folders; end it with '/**'");
        this.select(this.contentsOf(root), directory, rest, pattern, this.dot);
        continue;
      }
      const absolute = resolve(this.cwd, path);
      const isOperand = root === directory || !contains(root, absolute) || alternative === pattern;
      this.select(isOperand ? this.operand(path) : this.contentsOf(root), absolute, "**", pattern, true);
    }
  }

  /** Call it after `include`. */
  exclude(written: string): void {
    const alternatives = alternativesOf(written);
    for (const path of new Set([written, ...alternatives].map((each) => resolve(this.cwd, each)))) {
      this.excludeIn(dirname(path), literally(basename(path)), written, ["reject", "prune"]);
    }
    for (const reading of alternatives.flatMap(readingsOf)) {
      const { base, rest } = reading;
      const outside = holdsEverywhere(reading) ? [...this.sources.values()] : [];
      const directories = [
        resolve(this.cwd, `${base}/`),
        ...outside.map(({ path }) => commonAncestor(path, this.cwd)),
      ];
      const name = basename(rest);
      // As in glob(), only a negation that ends in a plain name or a globstar leaves out a directory's contents.
      const isPlain = name === "**" || plainPathOf(name) !== undefined;
      const roles: Role[] = rest.endsWith("/") ? ["prune"] : isPlain ? ["reject", "prune"] : ["reject"];
      for (const directory of new Set(directories))
        this.excludeIn(directory, rest.replace(/\/$/, ""), written, roles);
    }
  }

  /** For each operand, the state of the patterns inside it. */
  states(destination: string): Map<Bytes, State> {
    const all = [...this.sources].filter(([, source]) => source.givesContents || !this.isExcluded(source));
    // `resolve` would drop "link/.." before the link is followed.
    const target = resolve(realOrSame(destination));
    // The copy that an earlier run made must not be copied again.
    const ownCopy = [resolve(destination), target].flatMap((each) => [
      ...this.places(each, "", "reject"),
      ...this.places(each, "", "prune"),
    ]);
    const states = all.map(([operand, { path, givesContents, selecting }]): [Bytes, State] => {
      const real = realOrSame(path);
      if (real === target) throw new TypeError(`cannot copy ${JSON.stringify(path)} into itself`);
      // In `["a.js", "*.js"]` the plain path is copied already.
      const copied = all.flatMap(([, other]) =>
        givesContents && !other.givesContents && dirname(other.path) === path
          ? this.places(other.path, "**", "reject")
          : [],
      );
      const top = this.set.stateAt([...selecting, ...this.excluding, ...ownCopy, ...copied]);
      const inside = [...new Set([path, real])].flatMap((each) => top.follow(namesOf(each)).places);
      return [toBytes(operand), this.set.stateAt(inside)];
    });
    return new Map(states);
  }

  private contentsOf(directory: string): Source {
    return this.sourceAt(`${absolutePath(directory, ".").replace(/\/$/, "")}/.`, directory, true);
  }

  /** As without the option, `a/.` and `a/..` stand for their contents, and `a/` follows a link. */
  private operand(path: string): Source {
    const absolute = resolve(this.cwd, path);
    if (/(?:^|\/)\.\.?\/?$/.test(path) || absolute.endsWith(sep)) return this.contentsOf(absolute);
    return this.sourceAt(absolutePath(absolute, ".") + (path.endsWith("/") ? "/" : ""), absolute, false);
  }

  private sourceAt(operand: string, path: string, givesContents: boolean): Source {
    const source = this.sources.get(operand) ?? { path, givesContents, selecting: [] };
    this.sources.set(operand, source);
    return source;
  }

  private select(source: Source, directory: string, rest: string, pattern: string, dot: boolean): void {
    source.selecting.push(...this.set.add(rowsIn(directory, rest, pattern), "select", dot));
  }

  private places(directory: string, rest: string, role: Role, pattern: string = rest): Place[] {
    return this.set.add(rowsIn(directory, rest, pattern), role, true);
  }

  private excludeIn(directory: string, rest: string, written: string, roles: readonly Role[]): void {
    for (const spelling of spellingsOf(directory)) {
      for (const role of roles) this.excluding.push(...this.places(spelling, rest, role, written));
    }
  }

  private isExcluded({ path }: Source): boolean {
    const top = this.set.stateAt(this.excluding);
    const name = toBytes(basename(path));
    return spellingsOf(dirname(path)).some((parent) => {
      const { rejects, prunes } = top.follow(namesOf(parent));
      return rejects(name, 0, name.length) || (prunes(name, 0, name.length) && isDirectory(path));
    });
  }
}

/** `request` has no sources yet. */
export function withGlobs(request: CopyRequest, source: unknown, options: CopyGlobOptions): CopyRequest {
  const { query, destination, destinationIsCopy } = request;
  if (destinationIsCopy) throw new TypeError("the option 'glob' cannot go with 'noTargetDirectory'");
  if (destination === "") throw new TypeError("the destination is empty");
  const patterns = checkPatterns(source);
  const sources = new Sources(
    directoryOf(options.cwd),
    options.dot ?? false,
    query.settings.follow === "always",
  );
  for (const pattern of patterns) if (!isNegative(pattern)) sources.include(pattern);
  for (const negation of [...negationsIn(patterns), ...negationsOfIgnore([options.ignore ?? []].flat())])
    sources.exclude(negation);
  const states = sources.states(toText(destination));
  return {
    ...request,
    query: {
      ...query,
      roots: [...states.keys()],
      expression: combine("and", [globSetNode(states), query.expression]),
    },
    onlyNeededDirectories: true,
    destination: joinPath(destination, "" as Bytes),
    destinationIsDirectory: true,
    leavesOutDestination: true,
    keepsDestinationMetadata: true,
  };
}

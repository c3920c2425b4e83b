// Lowers a root's pattern state to filters, which a scanner's threads run on every entry below that root.
import { allOf, anyOf, type Filter, hasType, matchesText, negated, UNKNOWN } from "../../system/filter.ts";
import { FileType } from "../../system/stat.ts";
import { approximatePart } from "../glob-names.ts";
import type { Part } from "../glob-parser.ts";
import { character, choice, type Node, sequence } from "../regex/ast.ts";
import { buildAutomaton } from "../regex/automaton.ts";
import type { Segment } from "./segments.ts";
import { type Place, type Role, type State, takesAll } from "./states.ts";

/** The segments of one pattern that remain to be matched. */
type Chain = readonly Pick<Place, "segment" | "skipsDotNames">[];
type Step = Chain[number];

/** A longer list would not fit in an automaton. */
const MAX_CHAINS = 200;

const ANY_NAME: Part = { kind: "wild", source: "*", test: () => true };
const isNotDot = (code: number): boolean => code !== 0x2e && code !== 0x2f;

function isGlobstar(step: Step | undefined): boolean {
  return step?.segment.part.kind === "globstar";
}

function textOf({ segment: { part }, skipsDotNames }: Step): string {
  if (part.kind === "literal") return `=${part.text}`;
  return (skipsDotNames ? "-" : "+") + (part.kind === "wild" ? part.source : "**");
}

function chainFrom(first: Place): Place[] {
  const chain = [];
  for (let place: Place | undefined = first; place !== undefined; place = place.next) chain.push(place);
  return chain;
}

/** Chains that match the directories which `chain` leads to. A final globstar may match any number of names. */
function endingAtDirectory(chain: Chain): Chain[] {
  const last = chain.at(-1);
  if (last === undefined) return [];
  if (!isGlobstar(last)) return [chain];
  const anyName = { ...last, segment: { ...last.segment, part: ANY_NAME } };
  return [[...chain, anyName], ...endingAtDirectory(chain.slice(0, -1))];
}

export class Lowering {
  private readonly ignoreCase: boolean;
  private readonly chains: readonly Place[][];
  /** No directory whose name starts with a dot is entered, so a globstar need not check for such names. */
  private readonly avoidsDotDirectories: boolean;
  private readonly known = new Map<string, Filter>();

  constructor({ places, ignoreCase }: State) {
    // The place after a globstar is part of that globstar's chain.
    const covered = new Set(places.filter(isGlobstar).map(({ next }) => next));
    this.ignoreCase = ignoreCase;
    this.chains = places.filter((place) => !covered.has(place)).map(chainFrom);
    this.avoidsDotDirectories = this.withRole("select").every((chain) =>
      chain.slice(0, -1).every((step) => /^(?:-|=[^.])/.test(textOf(step))),
    );
  }

  /** The filter for `State.accepts`. It assumes that the entry's directory has passed `enters`. */
  accepts(): Filter {
    return allOf(this.matching(this.withRole("select")), negated(this.matching(this.rejecting())));
  }

  /** Whether the walk should enter a directory. */
  enters(): Filter {
    const above = this.withRole("select").flatMap((chain) => {
      const steps = textOf(chain.at(-1) as Step) === "=" ? chain.slice(0, -1) : chain;
      if (steps.length < chain.length && isGlobstar(steps.at(-1))) steps.push(chain.at(-1) as Place);
      return steps.slice(0, -1).flatMap((_, index) => endingAtDirectory(steps.slice(0, index + 1)));
    });
    const emptied = this.withRole("reject").flatMap((chain) =>
      chain.length > 2 && takesAll(chain.at(-2) as Place) ? endingAtDirectory(chain.slice(0, -2)) : [],
    );
    // `a/**` needs no test of its own if "a" is never entered.
    const pruned = this.withRole("prune").flatMap((chain) => {
      const isCovered = (head: Chain): boolean =>
        emptied.some((other) => this.keyOf(other, true) === this.keyOf(head, true));
      return chain.length > 2 && isGlobstar(chain.at(-2)) && isCovered(chain.slice(0, -2)) ? [] : [chain];
    });
    return allOf(this.ending(above), negated(this.ending([...emptied, ...pruned])));
  }

  private withRole(role: Role): Place[][] {
    return this.chains.filter((chain) => chain[0]?.role === role);
  }

  /** The reject chains. A directory whose contents are all rejected is never entered, so only it needs a test. */
  private rejecting(): Chain[] {
    return this.withRole("reject").map((chain): Chain => {
      if (chain.length <= 2 || !takesAll(chain.at(-2) as Place)) return chain;
      const segment: Segment = { ...(chain.at(-1) as Place).segment, part: { kind: "literal", text: "" } };
      return [...chain.slice(0, -2), { segment, skipsDotNames: false }];
    });
  }

  /** If a chain's last segment matches "", the directory before that segment matches too. */
  private matching(chains: readonly Chain[]): Filter {
    const slashed = chains.flatMap((chain) =>
      chain.at(-1)?.segment.matchesEmpty ? endingAtDirectory(chain.slice(0, -1)) : [],
    );
    return anyOf(
      this.ending(chains),
      slashed.length > 0 && allOf(hasType(FileType.Directory), this.ending(slashed)),
    );
  }

  /** True for an entry that one of the chains matches in full. */
  private ending(all: readonly Chain[]): Filter {
    const possible = all.filter((chain) => chain.every((step) => !/^=\.{0,2}$/.test(textOf(step))));
    const chains = [...new Map(possible.map((chain) => [this.keyOf(chain), chain])).values()];
    if (chains.length > MAX_CHAINS) return UNKNOWN;
    const isByName = ([first, ...rest]: Chain): boolean =>
      rest.length === 1 && isGlobstar(first) && (this.avoidsDotDirectories || !first?.skipsDotNames);
    const names = chains.filter(isByName).map((chain) => chain.slice(1));
    if (names.some(([step]) => textOf(step as Step) === "+*")) return true;
    const paths = chains.filter((chain) => !isByName(chain));
    return anyOf(this.lowerChains("name", names), this.lowerChains("relativePath", paths));
  }

  /** Equal for two chains that match the same entries. */
  private keyOf(chain: Chain, ignoresDots = false): string {
    const isPlain = (step: Step): boolean => isGlobstar(step) && (ignoresDots || this.avoidsDotDirectories);
    return chain.map((step) => (isPlain(step) ? "**" : textOf(step))).join("/");
  }

  private lowerChains(subject: "name" | "relativePath", chains: readonly Chain[]): Filter {
    if (chains.length === 0) return false;
    const key = [subject, ...chains.map((chain) => this.keyOf(chain))].join("\0");
    let filter = this.known.get(key);
    if (filter === undefined) {
      const exact = chains.filter((chain) => chain.every(({ segment }) => this.nodeOf(segment.part).isExact));
      const rough = chains.filter((chain) => !exact.includes(chain));
      const test = (some: readonly Chain[]): Filter =>
        some.length > 0 &&
        matchesText(
          subject,
          buildAutomaton({ root: choice(some.map((chain) => this.regexOf(chain))), unicode: true }),
        );
      filter = anyOf(test(exact), rough.length > 0 && allOf(test(rough), UNKNOWN));
      this.known.set(key, filter);
    }
    return filter;
  }

  private nodeOf(part: Part): { node: Node; isExact: boolean } {
    return approximatePart(part, this.ignoreCase);
  }

  private regexOf(chain: Chain): Node {
    const slash = this.nodeOf({ kind: "literal", text: "/" }).node;
    return sequence(
      chain.map(({ segment: { part }, skipsDotNames }, index): Node => {
        const { node, isExact } = this.nodeOf(part);
        const source = part.kind === "wild" ? part.source : "*";
        const name = skipsDotNames && isExact ? this.withoutLeadingDot(source) : node;
        if (index === chain.length - 1) return name;
        const item = sequence([name, slash]);
        return part.kind === "globstar"
          ? { kind: "repeat", item, min: 0, max: Number.POSITIVE_INFINITY }
          : item;
      }),
    );
  }

  /** The regex for `source`, less the names that start with a dot. `source` must start with `*` or `?`. */
  private withoutLeadingDot(source: string): Node {
    const nodeOf = (rest: string): Node => this.nodeOf({ ...ANY_NAME, source: rest } as Part).node;
    const rest = source.slice(1);
    if (source[0] === "?") return sequence([character(isNotDot), nodeOf(rest)]);
    const filled = sequence([{ kind: "byte", test: isNotDot }, nodeOf(source)]);
    if (rest === "" || rest[0] === ".") return filled;
    return choice([filled, /^[*?]/.test(rest) ? this.withoutLeadingDot(rest) : nodeOf(rest)]);
  }
}

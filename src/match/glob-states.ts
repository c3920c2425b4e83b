// A directory's state is the set of positions in the globs that its path can have reached. It is computed
// once, from the parent's state, and holds one matcher for all the names in the directory.
import type { Bytes } from "../system/bytes.ts";
import { compileParts } from "./glob-names.ts";
import type { Part } from "./glob-parser.ts";
import type { Matcher } from "./matcher.ts";
import { PrefixStates } from "./prefix-states.ts";

/** A position in one alternative of one pattern: the part that the next name must match. */
export interface Place {
  id: number;
  part: Part;
  next: Place | undefined;
  negated: boolean;
  matches?: Matcher;
}

interface State {
  places: Place[];
  /** The positions at which a subdirectory's name decides that subdirectory's state. */
  transitions: Place[];
  /** The state of a subdirectory whose name matches none of `transitions`. */
  otherwise?: State;
  /** Every directory below has this same state. */
  isSettled: boolean;
  matchesName: Matcher;
}

const MAX_STATES = 1_000;

export function isLiteral(part: Part | undefined, text: string): boolean {
  return part?.kind === "literal" && part.text === text;
}

export function takesAll({ part, next }: Place): boolean {
  return next === undefined && part.kind === "globstar";
}

export function isTrailingSlash({ part, next }: Place): boolean {
  return next === undefined && isLiteral(part, "");
}

export class DirectoryStates {
  private readonly ignoreCase: boolean;
  private readonly known = new Map<string, State>();
  private readonly prefixStates: PrefixStates<State>;
  /** The state of a directory that a `!` pattern excludes. */
  readonly excluded: State = { places: [], transitions: [], isSettled: true, matchesName: () => false };

  constructor(places: Place[], ignoreCase: boolean) {
    this.ignoreCase = ignoreCase;
    this.prefixStates = new PrefixStates(this.intern(places), (state, directory, from) =>
      this.read(state, directory, from),
    );
  }

  stateOf(directory: Bytes): State {
    return this.prefixStates.stateOf(directory);
  }

  private read(above: State, directory: Bytes, from: number): State {
    let state = above;
    for (let start = from; !state.isSettled; ) {
      const end = directory.indexOf("/", start);
      if (end < 0) break;
      const isDoubledSlash = end === start && end > 0;
      if (!isDoubledSlash) state = this.enter(state, directory, start, end);
      start = end + 1;
    }
    return state;
  }

  private enter(state: State, text: Bytes, start: number, end: number): State {
    let passed: Place[] | undefined;
    for (const transition of state.transitions) {
      transition.matches ??= compileParts([transition.part], this.ignoreCase);
      // Only the root of an absolute path has an empty name.
      if (!(start === end ? isLiteral(transition.part, "") : transition.matches(text, start, end))) continue;
      if (transition.next === undefined) return this.excluded;
      passed ??= [];
      passed.push(transition.next);
    }
    if (passed !== undefined) return this.below(state, passed);
    state.otherwise ??= this.below(state, []);
    return state.otherwise;
  }

  private below(state: State, passed: Place[]): State {
    const reached = passed.concat(state.places.filter(({ part }) => part.kind === "globstar"));
    const below = this.intern(reached);
    return below.places.some((place) => place.negated && isTrailingSlash(place)) ? this.excluded : below;
  }

  private intern(reached: Place[]): State {
    const all = new Set(reached);
    for (const { part, next } of all) if (part.kind === "globstar" && next !== undefined) all.add(next);
    const places = [...all].sort((a, b) => a.id - b.id);
    const key = places.map(({ id }) => id).join();
    let state = this.known.get(key);
    if (state === undefined) {
      if (this.known.size >= MAX_STATES) this.known.clear();
      state = this.build(places);
      this.known.set(key, state);
    }
    return state;
  }

  private build(places: Place[]): State {
    if (places.some((place) => place.negated && takesAll(place))) return this.excluded;
    const lastParts = (negated: boolean): Part[] =>
      places.filter((place) => place.next === undefined && place.negated === negated).map(({ part }) => part);
    const wanted = compileParts(lastParts(false), this.ignoreCase);
    const unwantedParts = lastParts(true);
    const unwanted = compileParts(unwantedParts, this.ignoreCase);
    const transitions = places.filter(
      ({ part, next, negated }) => part.kind !== "globstar" && (next !== undefined || negated),
    );
    const kept = new Set(
      places.flatMap((place) => (place.part.kind === "globstar" ? [place, place.next] : [])),
    );
    return {
      places,
      transitions,
      isSettled: transitions.length === 0 && places.every((place) => kept.has(place)),
      matchesName:
        unwantedParts.length === 0
          ? wanted
          : (text, start, end) => wanted(text, start, end) && !unwanted(text, start, end),
    };
  }
}

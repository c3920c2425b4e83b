// Matches paths against a set of fast-glob's patterns, one name at a time. A directory's state is the set of
// positions in the patterns that its path has reached, and holds a few matchers for the names in the directory.
import { type Bytes, toBytes } from "../../system/bytes.ts";
import { compileParts } from "../glob-names.ts";
import type { Matcher } from "../matcher.ts";
import type { Segment } from "./segments.ts";

/** What a match of the whole pattern does to an entry. "prune" keeps the walk out of a directory. */
export type Role = "select" | "reject" | "prune";

/** The segment that the next name must match. */
export interface Place {
  readonly id: number;
  readonly segment: Segment;
  readonly next: Place | undefined;
  readonly role: Role;
  readonly skipsDotNames: boolean;
  matches?: Matcher;
}

const DOT = 0x2e;
const MAX_STATES = 1_000;

const never: Matcher = () => false;

function isGlobstar({ segment }: Place): boolean {
  return segment.part.kind === "globstar";
}

/** Whether the rest of the pattern is a globstar and `*`, which match every path. */
export function takesAll(place: Place): boolean {
  const last = place.next;
  if (!isGlobstar(place) || place.skipsDotNames || last === undefined || last.next !== undefined)
    return false;
  return last.segment.part.kind === "wild" && last.segment.part.source === "*";
}

function compileSegments(places: readonly Place[], ignoreCase: boolean): Matcher {
  const parts = places.map(({ segment }) => segment.part);
  const [only] = parts;
  if (only === undefined) return never;
  if (parts.some((part) => part.kind === "globstar" || (part.kind === "wild" && part.source === "*"))) {
    return () => true;
  }
  if (parts.length > 1 || only.kind !== "literal") return compileParts(parts, ignoreCase);
  const name = toBytes(only.text);
  return (text, start, end) => end - start === name.length && text.startsWith(name, start);
}

/** Whether a name matches at any of the places. */
function compilePlaces(places: readonly Place[], ignoreCase: boolean): Matcher {
  const all = compileSegments(places, ignoreCase);
  const forDotNames = places.filter((place) => !place.skipsDotNames);
  if (forDotNames.length === places.length) return all;
  const dotted = compileSegments(forDotNames, ignoreCase);
  return (text, start, end) => (text.charCodeAt(start) === DOT ? dotted : all)(text, start, end);
}

export class State {
  readonly places: readonly Place[];
  readonly selects: Matcher;
  readonly rejects: Matcher;
  readonly prunes: Matcher;
  /** The directory itself is matched by its path with a slash at the end. */
  readonly selectsItself: boolean;
  readonly rejectsItself: boolean;
  /** False only when nothing in the directory or below it can be a result. */
  readonly maySelect: boolean;
  private readonly patterns: PatternSet;
  /** The places that are not last in their pattern, and so match the name of a subdirectory. */
  private readonly directoryPlaces: readonly Place[];
  private readonly known = new Map<number | string, State>();

  constructor(patterns: PatternSet, places: readonly Place[]) {
    const ending = (role: Role): Place[] => places.filter((place) => place.role === role && !place.next);
    const takesEmpty = ({ segment }: Place): boolean => segment.matchesEmpty;
    const wantsName = ({ role, segment: { part }, next }: Place): boolean =>
      role === "select" && (next !== undefined || part.kind !== "literal" || part.text !== "");
    this.patterns = patterns;
    this.places = places;
    this.directoryPlaces = places.filter(({ next }) => next !== undefined);
    this.selects = compilePlaces(ending("select"), patterns.ignoreCase);
    this.rejects = compilePlaces(ending("reject"), patterns.ignoreCase);
    this.prunes = compilePlaces(ending("prune"), patterns.ignoreCase);
    this.selectsItself = ending("select").some(takesEmpty);
    this.rejectsItself = ending("reject").some(takesEmpty);
    this.maySelect =
      places.some(wantsName) && !places.some((each) => each.role === "reject" && takesAll(each));
  }

  get ignoreCase(): boolean {
    return this.patterns.ignoreCase;
  }

  /** Whether the patterns that select reach only so many levels down. */
  get isBounded(): boolean {
    const hasEnd = (place: Place | undefined): boolean =>
      !place || (!isGlobstar(place) && hasEnd(place.next));
    return this.places.every((place) => place.role !== "select" || hasEnd(place));
  }

  /** The state inside the subdirectory of this name. */
  enter(text: Bytes, start: number, end: number): State {
    const { directoryPlaces } = this;
    // One bit for each place that the name matches, in a number while they fit.
    let key: number | string = 0;
    for (let index = 0; index < directoryPlaces.length; index++) {
      if (!this.passes(directoryPlaces[index] as Place, text, start, end)) continue;
      key = index < 30 ? (key as number) | (1 << index) : `${key},${index}`;
    }
    let below = this.known.get(key);
    if (below === undefined) {
      below = this.after(this.directoryPlaces.filter((place) => this.passes(place, text, start, end)));
      if (this.known.size < MAX_STATES) this.known.set(key, below);
    }
    return below;
  }

  /** The state inside a directory whose path was written by the caller, and so may hold "", "." and "..". */
  follow(names: readonly string[]): State {
    return names.reduce<State>((state, name) => {
      const bytes = toBytes(name);
      if (!/^\.{0,2}$/.test(name)) return state.enter(bytes, 0, bytes.length);
      return state.after(state.directoryPlaces.filter((place) => state.passesSpecial(place, bytes)));
    }, this);
  }

  /** Whether the entry of this name is selected, and not rejected. */
  accepts(text: Bytes, start: number, end: number, isDirectory: boolean): boolean {
    if (!isDirectory) return this.selects(text, start, end) && !this.rejects(text, start, end);
    const below = this.enter(text, start, end);
    if (below.rejectsItself || this.rejects(text, start, end)) return false;
    return below.selectsItself || this.selects(text, start, end);
  }

  /** Whether a path that was written by the caller is matched by a pattern with this role. */
  matchesPath(role: "select" | "reject", path: string, isDirectory: boolean): boolean {
    const names = path.split("/");
    const name = toBytes(names.at(-1) as string);
    const above = this.follow(names.slice(0, -1));
    const itself = role === "select" ? "selectsItself" : "rejectsItself";
    if (name === "")
      return above[itself] || (names.length > 1 && this.matchesPath(role, path.slice(0, -1), false));
    if (isDirectory && above.follow(names.slice(-1))[itself]) return true;
    if (name !== "." && name !== "..") return above[`${role}s`](name, 0, name.length);
    return above.places.some(
      (place) => place.role === role && !place.next && above.passesSpecial(place, name),
    );
  }

  private passes(place: Place, text: Bytes, start: number, end: number): boolean {
    place.matches ??= compilePlaces([place], this.patterns.ignoreCase);
    return place.matches(text, start, end);
  }

  /** For "", "." and "..", which no directory lists. */
  private passesSpecial(place: Place, name: Bytes): boolean {
    const { part, skipsDotEntries } = place.segment;
    if (part.kind === "literal") return part.text === name;
    if (name === "") return part.kind === "globstar";
    return !skipsDotEntries && this.passes(place, name, 0, name.length);
  }

  private after(passed: readonly Place[]): State {
    return this.patterns.stateAt(passed.map((place) => (isGlobstar(place) ? place : (place.next as Place))));
  }
}

export class PatternSet {
  readonly ignoreCase: boolean;
  private readonly states = new Map<string, State>();
  private placeCount = 0;

  constructor(ignoreCase: boolean) {
    this.ignoreCase = ignoreCase;
  }

  /** Gives the first place of each row. Unless `dot` is set, their wildcards skip names that start with a dot. */
  add(rows: readonly (readonly Segment[])[], role: Role, dot: boolean): Place[] {
    const link = (next: Place | undefined, segment: Segment): Place => {
      return { id: this.placeCount++, segment, next, role, skipsDotNames: !dot && segment.startsWild };
    };
    return rows.map((row) => row.reduceRight(link, undefined) as Place);
  }

  stateAt(reached: readonly Place[]): State {
    const all = new Set(reached);
    // A globstar may match no name at all.
    for (const place of all) if (isGlobstar(place)) all.add(place.next as Place);
    const places = [...all].sort((a, b) => a.id - b.id);
    const key = places.map(({ id }) => id).join();
    let state = this.states.get(key);
    if (state === undefined) {
      if (this.states.size >= MAX_STATES) this.states.clear();
      state = new State(this, places);
      this.states.set(key, state);
    }
    return state;
  }
}

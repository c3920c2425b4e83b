// How both template engines read their data. Only own properties count, so no placeholder reaches
// a prototype, and nothing in the data is ever called.

export type Values = Readonly<Record<string, unknown>>;

export function isContainer(value: unknown): value is Values {
  return typeof value === "object" && value !== null;
}

export function ownValue(holder: unknown, key: string): unknown {
  if (holder === undefined || holder === null || !Object.hasOwn(holder, key)) return undefined;
  if (typeof holder === "string" && key !== "length") return characterAt(holder, Number(key));
  return (holder as Values)[key];
}

/** Half of a surrogate pair cannot be written, so the first half stands for both. */
function characterAt(text: string, index: number): string {
  const isSecondHalf = (text.codePointAt(index - 1) ?? 0) > 0xffff;
  return isSecondHalf ? "" : String.fromCodePoint(text.codePointAt(index) as number);
}

export function valueAt(holder: unknown, path: readonly string[]): unknown {
  return path.reduce(ownValue, holder);
}

/** A copy of `holder` that has `value` at `path`. */
export function withValue(holder: unknown, path: readonly string[], value: unknown): Values {
  const [key = "", ...rest] = path;
  const inner = rest.length === 0 ? value : withValue(ownValue(holder, key), rest, value);
  // A computed key defines a property, even when it is "__proto__".
  return { ...(isContainer(holder) ? holder : {}), [key]: inner };
}

/** The text for a value. If it has none, `refuse` is called with the reason, as the end of a sentence. */
export function textOf(value: unknown, refuse: (problem: string) => never): string {
  if (!Array.isArray(value)) return textOfScalar(value, refuse);
  return value.map((item) => textOfScalar(item, refuse)).join(",");
}

function textOfScalar(value: unknown, refuse: (problem: string) => never): string {
  switch (typeof value) {
    case "string":
      return value;
    case "number":
      if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return String(value);
      return refuse("is a number that cannot be kept exactly; put it in quotes");
    case "boolean":
    case "bigint":
      return String(value);
    case "undefined":
      return refuse("has no value");
    default:
      return value === null ? "" : refuse("is not text, a number or a list of them");
  }
}

// Random trees, and patterns made from their paths so that a good share of them match something.
// It makes none of the cases in which docs/glob.md says that we depart from fast-glob.
import { folder, link, type TreeSpec } from "../support/index.ts";

const NAMES = [
  "a",
  "b",
  "ab",
  "A",
  "src",
  ".h",
  ".a.js",
  "a.js",
  "b.js",
  "B.JS",
  "ab.ts",
  "a.d.ts",
  "1",
  "12",
];
const ODD_NAMES = ["a b", "é.js", "[a]", "(a)", "a+b", "{a}", "!a", "#a", "a,b", "@a", "$a", "a."];

const WILD = [
  ...["*", "*", "*", "**", "**", "**", "*.js", "*.*", ".*", "a*", "*b*", "*.{js,ts}", "**.js", "a**"],
  ...[
    "?*",
    "*?",
    "[ab]",
    "[a]",
    "[!a]*",
    "[^a-b]*",
    "[a-b].js",

    "[0-9]+",
    "[.]*",
  ],
  ...[
    "@(a|b)",
    "+(a|b)",
    "*(a|b)",
    "?(a)b",
    "a?(b).*",
    "*.@(js|ts)",
    "@(*.js|a)",
    "+([0-9])",
    "@(a|@(b|ab))",
  ],
  ...["!(a)", "!(a|b)", "!(*.js)", "!(a).js", "!(*.d).ts", "*.!(js)", "a!(b)", "!(a)*", "!(.h)"],
  ...[
    "(a|b)",
    "(a|b).js",
    "*.(js|ts)",
    "(a|b)+",
    "(a|b)?b*",
    "(?:a|b)*",
    "(?!a)*",
    "{a,b}",
    "{a,b}*",
    "{1..12}",
  ],
  ...["{a,{b,src}}", "{a..c}*", "{*.js,*/*.ts}", "a{,b}", "{,.}*"],
];

// fast-glob misreads these unless they end the pattern.
const WILD_AT_END = ["***", "[[:digit:]]", "[[:alpha:]]*"];

const EMPTY_FOLDER_NAME = /\*\*\/+(?:[*!]\([^/]*\)|\(\?!a\)\*)\/+\*\*/;

const FLAGS = [
  ...[
    "absolute",
    "baseNameMatch",
    "braceExpansion",
    "caseSensitiveMatch",
    "dot",
    "extglob",
    "globstar",
    "unique",
  ],
  ...["followSymbolicLinks", "markDirectories", "objectMode", "onlyDirectories", "onlyFiles", "stats"],
  "suppressErrors",
];

export class Cases {
  private state: number;
  private paths: string[][] = [];

  constructor(seed: number) {
    this.state = seed;
  }

  /** The search starts in "top/cwd". Links lead out of "top", so that there is no loop. */
  tree(): TreeSpec {
    this.paths = [];
    const shared = { "a.js": "", b: { "b.js": "" } };
    return { shared, top: { cwd: this.directory([], 3), a: { "a.js": "" }, "b.js": "" } };
  }

  call(root: string) {
    const cwd = `${root}/top/cwd`;
    const start = this.pick(["", "", "", "", "", "", "./", "./", "../", "../cwd/", `${cwd}/`]);
    const patterns = [start + this.pattern()];
    // fast-glob loses an absolute pattern that comes with one for the working directory.
    while (this.chance(0.3))
      patterns.push((start[0] === "/" ? start : this.pick([start, ""])) + this.pattern());
    // In fast-glob, the first wildcard of a negation can match the empty name before a leading slash.
    const isAbsolute = start[0] === "/";
    const negative = () =>
      this.pick([start, start, isAbsolute ? "**/" : "", "**/", `${cwd}/`]) + this.pattern();
    while (this.chance(0.25))
      patterns.push(
        `!${negative()
          .replace(/^\(/, "@(")
          .replace(/^@\(\?./, "@(")}`,
      );
    const options: Record<string, unknown> = { cwd: this.pick([cwd, cwd, `${cwd}/`, `${cwd}/../cwd`]) };
    if (this.chance(0.3)) options.onlyFiles = false;
    for (const flag of FLAGS) if (this.chance(0.15)) options[flag] = this.chance(0.5);
    if (this.chance(0.15)) options.deep = this.pick([0, 1, 2, 3, 1.5]);
    if (this.chance(0.25)) options.ignore = [negative()];
    // With no extglobs, `!(a)` is a doubled negation.
    const isOdd = options.extglob === false && JSON.stringify([patterns, options.ignore]).includes("!(");
    const all = [patterns, options.ignore ?? []].flat() as string[];
    const negations = [
      ...patterns.filter((each) => each[0] === "!"),
      options.ignore ?? [],
    ].flat() as string[];
    const hasName = (name: string) => this.paths.some((path) => path.includes(name));
    const departs = (pattern: string) =>
      EMPTY_FOLDER_NAME.test(pattern) ||
      (pattern.includes("*.*/") && hasName("a.")) ||
      (options.extglob === false && /@\([^/]*\)\//.test(pattern) && hasName("@a")) ||
      (negations.length > 0 && /^[^*?]*\/$/.test(pattern));
    // fast-glob looks up `!a/b` as a path, and throws if "!a" is a file.
    const isLookedUp =
      this.paths.some(([name]) => name === "!a") && negations.some((each) => /^!?[a{].*\//.test(each));
    return isOdd || isLookedUp || all.some(departs) ? this.call(root) : { patterns, options };
  }

  private pattern(): string {
    const names = this.pick(this.paths).map((name) =>
      this.chance(0.55) ? this.pick(WILD) : this.spell(name),
    );
    if (this.chance(0.05)) return this.pick(["", "*/", "a/"]) + this.pick(WILD_AT_END);
    if (this.chance(0.25)) names.splice(0, this.below(names.length), "**");
    return (
      names.join(this.chance(0.03) ? "//" : "/") + this.pick(["", "", "", "", "", "", "/", "/**", "/**/*"])
    );
  }

  /** fast-glob stumbles over a bracket or a brace that is escaped in the name of a folder. */
  private spell(name: string): string {
    return /[[{]/.test(name) ? "*" : name.replace(/[()!]/g, "\\$&");
  }

  private directory(path: string[], levels: number): TreeSpec {
    const spec: TreeSpec = {};
    for (let count = levels * 2 + this.below(4); count > 0; count--) {
      const name = this.pick(this.chance(0.85) ? NAMES : ODD_NAMES);
      if (name in spec) continue;
      this.paths.push([...path, name]);
      const shared = `${"../".repeat(path.length + 2)}shared`;
      if (this.chance(0.1)) spec[name] = link(this.pick([shared, `${shared}/a.js`, "missing"]));
      else if (levels > 0 && this.chance(name.includes(".", 1) ? 0.1 : 0.6)) {
        spec[name] = folder(this.directory([...path, name], levels - 1));
      } else spec[name] = "";
    }
    return spec;
  }

  private below(limit: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  private chance(share: number): boolean {
    return this.below(1000) < share * 1000;
  }

  private pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }
}

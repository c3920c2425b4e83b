/** How one -regextype spells its operators (undefined where it has none), and how it treats odd cases. */
export interface Dialect {
  open: string;
  close: string;
  or: string | undefined;
  plus: string | undefined;
  optional: string | undefined;
  openCount: string | undefined;
  closeCount: string | undefined;
  /** A newline separates alternatives. */
  newlineIsOr: boolean;
  dotMatchesNewline: boolean;
  /** `^` and `$` are anchors everywhere, and an unmatched `)` is a literal. */
  extended: boolean;
  /** What a repeat operator means with nothing before it. */
  strayRepeat: "literal" | "ignored" | "error";
  /** `\{` with nothing before it, `**` and `*\{` are errors. */
  strictRepeats: boolean;
  /** A `{` that starts no count is a literal. */
  lenientCounts: boolean;
  /** `[[:alpha:]]` is a class, and `[z-a]` an error. */
  posixBrackets: boolean;
  escapesInBrackets: boolean;
  references: boolean;
  /** `\w \W \s \S \b \B \< \> \` \'` */
  gnuOperators: boolean;
}

const basic: Dialect = {
  open: "\\(",
  close: "\\)",
  or: "\\|",
  plus: "\\+",
  optional: "\\?",
  openCount: "\\{",
  closeCount: "\\}",
  newlineIsOr: false,
  dotMatchesNewline: true,
  extended: false,
  strayRepeat: "literal",
  strictRepeats: true,
  lenientCounts: false,
  posixBrackets: true,
  escapesInBrackets: false,
  references: true,
  gnuOperators: true,
};

const extended: Dialect = {
  ...basic,
  open: "(",
  close: ")",
  or: "|",
  plus: "+",
  optional: "?",
  openCount: "{",
  closeCount: "}",
  extended: true,
  strayRepeat: "error",
  strictRepeats: false,
};

const noCounts = { openCount: undefined, closeCount: undefined };
const emacs: Dialect = {
  ...basic,
  ...noCounts,
  plus: "+",
  optional: "?",
  strictRepeats: false,
  posixBrackets: false,
};
const egrep: Dialect = { ...extended, newlineIsOr: true, strayRepeat: "ignored", lenientCounts: true };
const posixAwk: Dialect = { ...extended, escapesInBrackets: true, lenientCounts: true, gnuOperators: false };

export const DIALECTS = {
  "findutils-default": emacs,
  ed: basic,
  emacs: { ...emacs, dotMatchesNewline: false },
  "gnu-awk": { ...posixAwk, strayRepeat: "literal", gnuOperators: true },
  grep: { ...basic, newlineIsOr: true, strictRepeats: false },
  "posix-awk": posixAwk,
  awk: { ...posixAwk, ...noCounts, strayRepeat: "literal", references: false },
  "posix-basic": basic,
  "posix-egrep": egrep,
  egrep,
  "posix-extended": extended,
  "posix-minimal-basic": {
    ...basic,
    or: undefined,
    plus: undefined,
    optional: undefined,
    strictRepeats: false,
  },
  sed: basic,
} satisfies Record<string, Dialect>;

export type RegexType = keyof typeof DIALECTS;

export const REGEX_TYPES = Object.keys(DIALECTS) as readonly RegexType[];

export const DEFAULT_REGEX_TYPE: RegexType = "emacs";

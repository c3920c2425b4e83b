// Every operand, with a missing, an empty, a malformed and an overflowing value.
import { describe, expect, test } from "vitest";
import { allPrimaries } from "../../../src/primaries/registry.ts";
import { UsageError } from "../../../src/query/usage-error.ts";
import { FLAGS } from "../../../src/syntax/find/flags.ts";
import { parse, parseAndCompile } from "./parse.ts";

/** `ANY` stands where there is no such thing as a bad value of that kind. */
const ANY = undefined;
type Value = string | string[];

interface Row {
  good: Value;
  /** What gives an empty value, if that is not one empty argument. */
  empty?: Value;
  emptyIsValid?: true;
  missingIsValid?: true;
  malformed: Value[] | typeof ANY;
  overflowing: Value[] | typeof ANY;
}

const HUGE = "18446744073709551616";
const LONG = "x".repeat(5000);
const NOT_NUMBERS = ["x", "1x", "+", "-", "+++1", "+ +-1", "1 ", "0x10", "1e3", "1,5"];
const DEEP = [...Array(1001).fill("("), "-true", ...Array(1001).fill(")")];

const COUNT: Row = {
  good: "2",
  malformed: [...NOT_NUMBERS, "-1", "+1", "1.5"],
  overflowing: ["2147483648", HUGE],
};
const NUMBER: Row = {
  good: "+2",
  malformed: [...NOT_NUMBERS, "+-1", "1.5"],
  overflowing: [HUGE, `-${HUGE}`],
};
const AGE: Row = { good: "-1.5", malformed: [...NOT_NUMBERS, ".", "1.2.3", "1h30"], overflowing: [HUGE] };
const TEXT: Row = { good: "x", emptyIsValid: true, malformed: ANY, overflowing: ANY };
const NAME: Row = { good: "x", malformed: ANY, overflowing: ANY };
const FILE: Row = { good: "package.json", malformed: ["no/such", "package.json/x"], overflowing: [LONG] };
const DATE: Row = {
  good: "2020-01-02",
  malformed: ["soon", "2020-13-01", "2020-02-30"],
  overflowing: [`@${HUGE}`, LONG],
};
const TYPES: Row = { good: "f,l", malformed: ["x", "fl", "f,", ",f", "f,f", "F"], overflowing: [LONG] };
const ACCOUNT: Row = { good: "0", malformed: ["no such name", "1.5"], overflowing: [HUGE, LONG] };
const REGEX: Row = {
  good: ".*",
  emptyIsValid: true,
  malformed: ["\\(", "[a", "\\1", "a\\"],
  overflowing: ["\\(".repeat(5000) + "\\)".repeat(5000)],
};
const COMMAND: Row = {
  good: ["echo", ";"],
  empty: ["", ";"],
  malformed: [";", "echo", ["echo", "{};"]],
  overflowing: ANY,
};

const ROWS: Record<string, Row> = {
  "-maxdepth -mindepth": COUNT,
  "-limit": { ...COUNT, malformed: [...COUNT.malformed, "0"] },
  "-exit": { good: "255", missingIsValid: true, malformed: ["1x", "-1", "1.5"], overflowing: ["256", HUGE] },
  "-depth": { good: "+2", missingIsValid: true, malformed: ["1x", "+-1"], overflowing: [HUGE] },
  "-links -inum": NUMBER,
  "-size -du": { ...NUMBER, good: "-2T", malformed: [...NUMBER.malformed, "1K", "k", "1kk"] },
  "-atime -Btime -ctime -mtime": { ...AGE, overflowing: [HUGE, `${HUGE}w`] },
  "-amin -Bmin -cmin -mmin -used": { ...AGE, malformed: [...AGE.malformed, "1h"] },
  "-name -iname -path -ipath -lname -ilname -context -fstype": TEXT,
  "-contains -icontains -files-from -files0-from -xattrname -fprint -fprint0 -fls -skip-holding": NAME,
  "-newer -anewer -neweraa -samefile -skip-file": FILE,
  "-Bnewer": FILE,
  "-newermt -since -modified-after -modified-before": DATE,
  "-type -xtype": TYPES,
  "-user -group": { ...ACCOUNT, overflowing: [...ACCOUNT.overflowing, "4294967296"] },
  "-uid -gid": ACCOUNT,
  "-regex -iregex": REGEX,
  "-grep": { good: "a+", malformed: ["(", "[a", "(a)\\1", "a\\"], overflowing: ["a{99999}"] },
  "-regextype": { good: "sed", malformed: ["perl", "SED", "constructor"], overflowing: [LONG] },
  "-perm": { good: "+111", malformed: ["8", "u", "u+q", "-", "/", "u+r,"], overflowing: ["10000", HUGE] },
  "-flags": { good: "-nodump,noschg", malformed: ["x", "+", "nodump,", "nonodump,no"], overflowing: [LONG] },
  "-exclude": {
    good: "-true",
    malformed: ["-print", ["(", ")"], ["-exclude", "-true"], "-o"],
    overflowing: [DEEP],
  },
  "-printf": { good: "%p", emptyIsValid: true, malformed: ["%"], overflowing: [`%${HUGE}p`] },
  "-fprintf": {
    good: ["f", "%p"],
    empty: ["", "%p"],
    malformed: ["f", ["f", "%"]],
    overflowing: [["f", `%${HUGE}p`]],
  },
  "-statfmt": { good: "sp", malformed: ["z"], overflowing: ANY },
  "-exec -ok -execdir -okdir": COMMAND,
  "-run": {
    ...COMMAND,
    malformed: [
      ";",
      "echo",
      ["jobs=", "echo", ";"],
      ["jobs=0", "echo", ";"],
      ["echo", ";", "-then", "", ";"],
    ],
    overflowing: [
      ["jobs=2147483648", "echo", ";"],
      [`jobs=${HUGE}`, "echo", ";"],
    ],
  },
  "-run-batch": {
    ...COMMAND,
    malformed: [";", "echo", ["size=", "echo", ";"], ["size=x", "echo", ";"]],
    overflowing: [
      ["size=2147483648", "echo", ";"],
      [`size=${HUGE}`, "echo", ";"],
    ],
  },
  "-display": { good: "end=nul", missingIsValid: true, malformed: ["end=x"], overflowing: ANY },
  "-match": {
    good: ["regex", "a"],
    empty: ["", "a"],
    malformed: ["regex", ["regex", "("]],
    overflowing: [["regex", `a{${HUGE}}`]],
  },
  "-skip": { good: "hidden", malformed: ["x", "hidden,"], overflowing: [LONG] },
  "-why": NAME,
  "-glob": { good: "a/**", malformed: ["/a", "../a"], overflowing: ["{a,b}".repeat(40)] },
  "-has": { good: "*.c", malformed: ["a/b"], overflowing: ["{a,b}".repeat(40)] },
  "-sort": { good: "-size", malformed: ["x", "-", "--size", "size,name"], overflowing: [LONG] },
  "-skip-glob": TEXT,
  "-f": TEXT,
  "-S": { good: "ids", malformed: ["x", "dfs,bfs"], overflowing: [LONG] },
  "-D": { good: "opt", malformed: ANY, overflowing: ANY },
  "-j": { good: "2", malformed: [...NOT_NUMBERS, "0"], overflowing: ["65537", HUGE] },
  "-O": { good: "2", malformed: NOT_NUMBERS, overflowing: [HUGE] },
};

const cases = Object.entries(ROWS).flatMap(([names, row]) =>
  names.split(" ").map((name) => [name, row] as const),
);

test("every record that takes an operand has a row", () => {
  const lacking = [...allPrimaries(), ...FLAGS].filter(
    ({ names, operand }) => operand !== undefined && !cases.some(([name]) => names.includes(name)),
  );
  expect(lacking.map(({ names }) => names[0])).toEqual([]);
});

describe.each(cases)("%s", (name, row) => {
  const line = (value: Value) => ["-print", name, value].flat();
  const expectRefused = (value: Value) => {
    const shown = String(value).slice(0, 40);
    expect(() => parseAndCompile(line(value)), shown).toThrow(UsageError);
  };

  test("good, missing and empty", () => {
    expect(parse(line(row.good))).toBeDefined();
    if (row.missingIsValid) expect(parse(line([]))).toBeDefined();
    else expectRefused([]);
    if (row.emptyIsValid) expect(parse(line(""))).toBeDefined();
    else expectRefused(row.empty ?? "");
  });
  if (row.malformed) test("malformed", () => row.malformed.forEach(expectRefused));
  if (row.overflowing) test("overflowing", () => row.overflowing.forEach(expectRefused));
});

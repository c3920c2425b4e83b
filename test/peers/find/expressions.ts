// Random command lines over the primaries of GNU find.
import fc from "fast-check";
import { backEnd } from "../../support/needs.ts";
import { REFERENCES, ROOTS } from "./trees.ts";

export type Words = fc.Arbitrary<string[]>;

const oneOf = fc.constantFrom;

/** One of the names, then one value from each list. */
export function primary(names: string, ...operands: string[][]): Words {
  return fc.tuple(oneOf(...names.split(" ")), ...operands.map((values) => oneOf(...values)));
}

export function literally(...lines: string[][]): Words {
  return oneOf(...lines);
}

export function signed(...values: (string | number)[]): string[] {
  return values.flatMap((value) => [`${value}`, `+${value}`, `-${value}`]);
}

const PATTERNS = [
  "a",
  "*",
  "*.c",
  "[ab]*",
  "?",
  ".*",
  "*[!a-z]*",
  "é*",
  "\\*",
  "t",
  "d",
  "*\n*",
  "[[:upper:]]*",
  "*o*",
];
const TYPES = ["f", "d", "l", "f", "d", "l", "p", "s", "b", "c", "f,l", "d,p,s"];
const REGEXES: [type: string, pattern: string][] = [
  ["emacs", ".*/\\(a\\|b\\)+"],
  ["findutils-default", ".*\\.c"],
  ["posix-basic", ".*/[[:alpha:]]\\{1,2\\}"],
  ["posix-extended", "t(/[^/]+){2}"],
  ["egrep", ".*/(.)[^/]*/\\1.*"],
  ["awk", ".*(old|in)$"],
  ["grep", ".*/\\w\\+"],
  ["sed", "t/*d.*"],
  ["ed", ".*q.r"],
];

export const NAME_TESTS: Words[] = [
  primary("-name -iname", PATTERNS),
  primary("-name -iname", PATTERNS),
  primary("-path -ipath -wholename -iwholename", ["t/*", "*/a/*", "t/d", "*/[ab]", "T*C", "*/d/*", "t/?"]),
  primary("-type", TYPES),
  primary("-true -false"),
  fc
    .tuple(oneOf(...REGEXES), oneOf("-regex", "-iregex"))
    .map(([[type, pattern], name]) => ["(", "-regextype", type, name, pattern, ")"]),
];

export const STAT_TESTS: Words[] = [
  primary("-size", signed(0, 1, 2, "1k", "2k", "512c", "256w", "1M", "2M", "1G", "3b")),
  primary("-links", signed(1, 2, 3)),
  primary("-inum", signed(1, 99999999999)),
  primary("-perm", [
    "644",
    "-644",
    "/111",
    "-u+x",
    "/u=s,g=s",
    "u=rw,go=r",
    "-a+X",
    "0",
    "/o+w",
    "-1000",
    "-0",
  ]),
  primary("-user -group", ["root", "1", "54321", "65534"]),
  primary("-uid -gid", signed(0, 1, 54321)),
  primary("-nouser -nogroup"),
  primary("-atime -ctime -mtime -used", signed(1, 2, 3, 400, "1.5", "0.25").concat("0", "+0")),
  primary("-amin -cmin -mmin", signed(0, 1, 2, 31, 2000, "20.5")),
  primary("-newer -anewer -cnewer -samefile", REFERENCES),
  primary("-neweraa -newerac -neweram -newerca -newercc -newercm -newerma -newermc -newermm", REFERENCES),
  primary("-newerat -newerct -newermt", [
    "2001-02-03",
    "yesterday",
    "2 hours ago",
    "@1",
    "Jan 5 2125",
    "today 00:00",
  ]),
  primary("-fstype", ["tmpfs", "ext4", "overlay"]),
];

export const CALL_TESTS: Words[] = [
  primary("-empty"),
  primary("-xtype", TYPES),
  primary("-lname -ilname", ["*", "A", "..*", "*/*", "[a-d]"]),
  primary("-readable -writable -executable"),
];

export const PRINTS: Words[] = [
  primary("-print -print -print0 -prune"),
  primary("-printf", ["%p|%f|%h|%P|%H|%d\\n", "%y %-9f.\\0"]),
  primary("-fprint -fprint0", ["OUTPUT"]),
];

export const STAT_PRINTS: Words[] = [
  primary("-printf", ["%s %m %n %U %g %T@ %l %p\\n", "%M %k %i %F %f\\n"]),
  primary("-fprintf", ["OUTPUT"], ["%p %s\\n"]),
  primary("-ls"),
  primary("-fls", ["OUTPUT"]),
];

// A child's own output is not captured in process, so these answer by their status alone.
export const COMMANDS: Words[] = [
  literally(
    ["-name", "a*", "-exec", "test", "-d", "{}", ";"],
    ["-name", "[b-d]", "-execdir", "test", "-s", "{}", ";"],
  ),
  literally(["-exec", "true", "{}", "+"], ["-exec", "false", "{}", "+"]),
  // The portable back end refuses to pass on the one name that is not UTF-8.
].map((command) =>
  command.map((words) => (backEnd === "native" ? words : ["!", "-path", "*/n?*", ...words])),
);

export function expression(leaves: Words, depth = 3): Words {
  if (depth === 0) return leaves;
  const inner = expression(leaves, depth - 1);
  const operator = oneOf([], [], ["-a"], ["-and"], ["-o"], ["-o"], ["-or"], [","]);
  return fc.oneof(
    { weight: 2, arbitrary: leaves },
    { weight: 5, arbitrary: fc.tuple(inner, operator, inner).map((parts) => parts.flat()) },
    { weight: 1, arbitrary: inner.map((words) => ["(", ...words, ")"]) },
    {
      weight: 1,
      arbitrary: fc.tuple(oneOf("!", "-not"), inner).map(([not, words]) => [not, "(", ...words, ")"]),
    },
  );
}

export const OPTIONS: Words[] = [
  primary("-depth -xdev -daystart -noleaf -ignore_readdir_race -noignore_readdir_race -warn -nowarn"),
  primary("-maxdepth -mindepth", ["0", "1", "2", "3"]),
];

export function commandLine(flags: Words, options: Words[], body: Words): Words {
  const roots = fc.array(oneOf(...ROOTS), { minLength: 1, maxLength: 2 });
  const someOptions = fc.array(fc.oneof(...options), { maxLength: 2 }).map((all) => all.flat());
  return fc.tuple(flags, roots, someOptions, body).map((parts) => parts.flat());
}

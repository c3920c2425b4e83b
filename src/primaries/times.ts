import { compareTimes } from "../system/stat.ts";
import { compare, takeComparison } from "./operands.ts";
import { defineTest, type Primary } from "./primary.ts";
import { takeReferenceFile } from "./reference.ts";
import { testStat } from "./stat-test.ts";

const DAY = 86_400;

function ageTest(name: string, field: "accessed" | "changed" | "modified", event: string): Primary {
  return defineTest({
    names: [name],
    operand: "[-+]N",
    dialect: "posix",
    summary: `${event} N whole days ago.`,
    needs: "stat",
    parse: takeComparison,
    compile: (wanted, { host: { now } }) =>
      testStat((stat) => {
        const time = stat[field];
        const wholeSeconds = now.seconds - time.seconds - (now.nanoseconds < time.nanoseconds ? 1 : 0);
        return compare(Math.floor(wholeSeconds / DAY), wanted);
      }),
  });
}

export const timeTests: readonly Primary[] = [
  ageTest("-atime", "accessed", "It was last read"),
  ageTest("-ctime", "changed", "Its metadata last changed"),
  ageTest("-mtime", "modified", "It was last modified"),
  defineTest({
    names: ["-newer"],
    operand: "FILE",
    dialect: "posix",
    summary: "It was modified later than FILE.",
    needs: "stat",
    parse: (args) => takeReferenceFile(args).modified,
    compile: (reference) => testStat((stat) => compareTimes(stat.modified, reference) > 0),
  }),
];

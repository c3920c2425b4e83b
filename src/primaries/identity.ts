// Tests of a file's inode, links and file system.

import { InputError } from "../system/errors.ts";
import { allOf, RARELY_UNKNOWN } from "../system/filter.ts";
import { fileSystemTypes } from "../system/mounts.ts";
import { identityOf, isSameFile } from "../system/stat.ts";
import { compare, takeComparison, takeReferenceFile } from "./operands.ts";
import { defineTest, type Primary } from "./primary.ts";
import { lowerComparison, testStat } from "./stat-predicates.ts";

export const identityTests: readonly Primary[] = [
  defineTest({
    names: ["-inum"],
    operand: "[-+]N",
    dialect: "gnu",
    summary: "Its inode number is N.",
    examines: "inode",
    needs: "stat",
    parse: takeComparison,
    compile: (wanted) => testStat((stat) => compare(stat.inode, wanted)),
    lower: (wanted) => lowerComparison("inode", wanted),
  }),
  defineTest({
    names: ["-samefile"],
    operand: "FILE",
    dialect: "gnu",
    summary: "It is FILE, or a hard link to it.",
    examines: "inode",
    needs: "stat",
    parse: (args) => identityOf(takeReferenceFile(args)),
    compile: (identity) => testStat((stat) => isSameFile(stat, identity)),
    lower: ({ inode }) => allOf(lowerComparison("inode", { sign: "", value: inode }), RARELY_UNKNOWN),
  }),
  defineTest({
    names: ["-fstype"],
    operand: "TYPE",
    completes: "fstype",
    dialect: "gnu",
    summary: "It is on a file system of this type, such as ext4 or nfs.",
    needs: "stat",
    parse: (args) => args.take("a file system type"),
    compile(wanted) {
      const typeOf = fileSystemTypes();
      if (typeOf === undefined)
        throw new InputError("-fstype needs the mount table in /proc, which is not here");
      return testStat((stat) => typeOf(stat.device) === wanted);
    },
  }),
];

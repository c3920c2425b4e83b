import { DEFAULT_REGEX_TYPE, REGEX_TYPES, type RegexType } from "../match/regex/dialects.ts";
import { compilePosixRegex, lowerPosixRegex } from "../match/regex/posix.ts";
import type { Bytes } from "../system/bytes.ts";
import { type Operands, refuse } from "./operands.ts";
import { defineOption, defineTest, type Primary } from "./primary.ts";

interface Regex {
  readonly pattern: Bytes;
  readonly type: RegexType;
}

function takeRegexType(args: Operands): RegexType {
  const what = `one of ${REGEX_TYPES.join(", ")}`;
  const word = args.take(what);
  return REGEX_TYPES.find((type) => type === (word as string)) ?? refuse(args, word, what);
}

function regexTest(name: string, ignoreCase: boolean, summary: string): Primary {
  return defineTest<Regex>({
    names: [name],
    operand: "REGEX",
    dialect: "gnu",
    summary,
    examines: "path",
    needs: "name",
    takesPattern: true,
    // Matching with back-references fails with an error on a path that would take too long.
    mayFail: ({ pattern }) => /\\[1-9]/.test(pattern),
    parse: (args) => ({
      pattern: args.take("a regular expression"),
      type: args.settings.regexType ?? DEFAULT_REGEX_TYPE,
    }),
    compile({ pattern, type }, { host }) {
      const matches = compilePosixRegex(pattern, type, { ignoreCase, unicode: host.unicode });
      return (entry) => matches(entry.directory.prefix, entry.text, entry.start, entry.end);
    },
    lower: ({ pattern, type }, { host }) =>
      lowerPosixRegex(pattern, type, { ignoreCase, unicode: host.unicode }),
  });
}

export const regexPrimaries: readonly Primary[] = [
  defineOption({
    names: ["-regextype"],
    operand: "TYPE",
    completes: REGEX_TYPES,
    dialect: "gnu",
    summary:
      "The syntax of the regexes after it: emacs (the default), posix-basic, posix-extended and others.",
    parse(args) {
      args.settings.regexType = takeRegexType(args);
    },
  }),
  regexTest("-regex", false, "The whole path matches the regular expression."),
  regexTest("-iregex", true, "Like -regex, ignoring case."),
];

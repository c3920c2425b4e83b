// Tests that read files.
import { caselessSearch, lineSearch, literalSearch, type TextSearch } from "../match/text-search.ts";
import type { Bytes } from "../system/bytes.ts";
import { allOf, hasType } from "../system/filter.ts";
import { quote } from "../system/quote.ts";
import { FileType } from "../system/stat.ts";
import type { Context, Predicate } from "./context.ts";
import { Duplicates } from "./files/duplicates.ts";
import { readChunk, withRegularFile } from "./files/regular-file.ts";
import { takeNonEmpty } from "./operands.ts";
import { defineTest, type Primary } from "./primary.ts";

function testContents(textSearch: TextSearch, { host }: Context): Predicate {
  const search = textSearch.compile();
  const matches = (file: number): boolean => search((buffer, offset) => readChunk(file, buffer, offset));
  return (entry) =>
    entry.type === FileType.File &&
    entry.attempt((at, path) => withRegularFile(host.system, at, path, entry.follows, matches)) === true;
}

function searchTest(
  name: string,
  operand: "TEXT" | "REGEX",
  summary: string,
  searchFor: (pattern: Bytes, unicode: boolean) => TextSearch,
): Primary {
  return defineTest({
    names: [name],
    operand,
    dialect: "tsfind",
    summary,
    examines: "fileContents",
    needs: "contents",
    onlyFiles: true,
    // An empty operand, such as an unset variable, would match every file.
    parse: (args) => takeNonEmpty(args, operand === "TEXT" ? "some text" : "a regular expression"),
    compile: (pattern, context) => testContents(searchFor(pattern, context.host.unicode), context),
    lower: (pattern, { host }) => allOf(hasType(FileType.File), searchFor(pattern, host.unicode).lower()),
  });
}

/** Every -duplicate of a search shares one record, so that none takes another's original for a duplicate. */
function duplicatesOf(context: Context): Duplicates {
  return context.shared(duplicateTest, () => new Duplicates(context.host.system));
}

const duplicateTest: Primary = defineTest({
  names: ["-duplicate"],
  dialect: "tsfind",
  summary: "A different file with the same contents came earlier in this search.",
  examines: "fileContents",
  needs: "stat",
  effect: "state",
  mayFail: true,
  onlyFiles: true,
  compile(_, context) {
    const duplicates = duplicatesOf(context);
    return (entry) => duplicates.isDuplicate(entry);
  },
  explain(entry, context) {
    const original = duplicatesOf(context).originalOf(entry);
    return original && `${quote(original)} came earlier, with the same contents`;
  },
  forbidsDeleting: (context) => (entry) =>
    duplicatesOf(context).recheck(entry, !context.settings.runsCommands),
});

export const contentTests: readonly Primary[] = [
  searchTest("-contains", "TEXT", "It is a file that holds these bytes.", literalSearch),
  searchTest("-icontains", "TEXT", "Like -contains, ignoring case.", caselessSearch),
  searchTest("-grep", "REGEX", "It is a file with a line that matches, as for grep -E.", (pattern, unicode) =>
    lineSearch(pattern, { ignoreCase: false, unicode }),
  ),
  duplicateTest,
];

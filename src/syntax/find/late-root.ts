// A root may follow the expression, but a stray word there is more often a mistake. The usual one is
// `-name *.c` without quotes, which the shell turns into `-name a.c b.c`.
import { findPrimary, PRIMARIES } from "../../primaries/registry.ts";
import { UsageError } from "../../query/usage-error.ts";
import type { Bytes } from "../../system/bytes.ts";
import { asSystemError } from "../../system/errors.ts";
import { quote } from "../../system/quote.ts";
import { FileType } from "../../system/stat.ts";
import { WORKING_FOLDER } from "../../system/system.ts";
import type { Arguments } from "../arguments.ts";
import { suggestion } from "../suggest.ts";

function typeOf({ surroundings }: Arguments, path: Bytes | undefined): FileType | undefined {
  try {
    return path === undefined ? undefined : surroundings.system.stat(WORKING_FOLDER, path, false).type;
  } catch (error) {
    asSystemError(error);
    return undefined;
  }
}

function looksExpanded(args: Arguments, word: Bytes, type: FileType | undefined): boolean {
  const [name = "", pattern] = args.words.slice(Math.max(0, args.position - 2), args.position);
  if (pattern === undefined || !findPrimary(name)?.takesPattern) return false;
  if (type === undefined) return /\.\w+$/.test(word) && pattern.endsWith(word.slice(word.lastIndexOf(".")));
  if (typeOf(args, pattern) === undefined) return false;
  const alike = pattern.at(0) === word.at(0) || pattern.at(-1) === word.at(-1);
  return alike || type !== FileType.Directory || typeOf(args, args.words[args.position + 1]) !== undefined;
}

/** Refuses the next argument, a bare word inside or after the expression, unless it is plainly a root. */
export function checkLateRoot(args: Arguments, word: Bytes): void {
  const type = typeOf(args, word);
  if (looksExpanded(args, word, type)) {
    const hint = `did the shell expand a pattern? Put it in quotes, as in ${args.name} '*.c'`;
    throw new UsageError(
      `unexpected ${quote(word)}; ${hint}. If it is a root, write it first`,
      args.position,
    );
  }
  if (type !== undefined) return;
  const hint = suggestion(
    `-${word}`,
    PRIMARIES.flatMap((primary) => primary.names),
  );
  throw new UsageError(`${quote(word)} is neither a primary nor a file to search${hint}`, args.position);
}

/** `tsfind NAME` is how fd and locate are called. */
export function adviseOnLoneRoot(args: Arguments, root: Bytes): void {
  if (root.includes("/") || typeOf(args, root) !== undefined) return;
  args.surroundings.warn(`the first argument is where to search; to find a name, use -name ${quote(root)}`);
}

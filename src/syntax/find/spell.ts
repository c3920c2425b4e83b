import { shellLine } from "../../exec/dry-run.ts";
import { formatExpression } from "../../query/format.ts";
import type { Query } from "../../query/query.ts";
import type { Bytes } from "../../system/bytes.ts";

const FOLLOW_FLAGS = { never: [], roots: ["-H"], always: ["-L"] } as const;
const COLOR_OPTIONS = { auto: [], always: ["-color"], never: ["-nocolor"] } as const;

/**
 * The tsfind command, as a line for a shell, for a query that walk or tsfd made. They say most things by
 * primaries, so only the settings that they change directly are spelled here.
 */
export function spellCommand({ roots, settings, expression, directory }: Query): Bytes {
  const words = [
    "tsfind",
    ...FOLLOW_FLAGS[settings.follow],
    ...(settings.sorted ? ["-s"] : []),
    ...roots.flatMap((root) => (/^(-|[(!]$)/.test(root) ? ["-f", root] : root)),
    ...(settings.walkErrors === "quiet" ? ["-noerror"] : []),
    ...COLOR_OPTIONS[settings.color],
    ...formatExpression(expression),
  ];
  return shellLine(words as Bytes[], directory);
}

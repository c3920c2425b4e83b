// One task as a Query.
import { forOption } from "../library/option-rules.ts";
import type { State } from "../match/fast-glob/states.ts";
import { globSetNode } from "../primaries/glob-set.ts";
import type { ParseContext } from "../primaries/host.ts";
import { combine, type Expression } from "../query/expression.ts";
import type { Query } from "../query/query.ts";
import { defaultSettings, type Settings } from "../query/settings.ts";
import type { Bytes } from "../system/bytes.ts";
import { FileType, TYPE_LETTERS } from "../system/stat.ts";
import type { GlobSettings } from "./settings.ts";

const loadWhere = (): typeof import("../library/where.ts") => require("../library/where.ts");

function typeTest(type: FileType): Expression {
  return { kind: "primary", name: "-type", words: [TYPE_LETTERS[type] as Bytes], operand: 1 << type };
}

/** Whether a link that leads nowhere is an error. */
export function failsAtBrokenLink(glob: GlobSettings): boolean {
  return glob.throwErrorOnBrokenSymbolicLink && glob.followSymbolicLinks && !glob.suppressErrors;
}

function commonSettings({ gitignore }: GlobSettings): Settings {
  const settings = defaultSettings();
  settings.frontEnd = "library";
  if (gitignore) settings.skip = { git: "exact" };
  return settings;
}

/** `where` may hold options, which change `settings`. */
function testsFor(glob: GlobSettings, settings: Settings, context: ParseContext): Expression[] {
  const { onlyFiles, onlyDirectories, where } = glob;
  const tests: Expression[] = [];
  if (onlyFiles || onlyDirectories) tests.push(typeTest(onlyFiles ? FileType.File : FileType.Directory));
  if (where !== undefined)
    tests.push(
      forOption("where", () => loadWhere().parseTests(loadWhere().wordsOf(where), context, settings)),
    );
  return tests;
}

/** Looks up paths, and reads no directory. */
export function staticQuery(roots: readonly Bytes[], glob: GlobSettings, context: ParseContext): Query {
  const settings = commonSettings(glob);
  settings.follow = glob.followSymbolicLinks ? "roots" : "never";
  const expression = combine("and", testsFor(glob, settings, context));
  settings.maxDepth = 0;
  return { roots, settings, expression, consumer: { kind: "yield", needsStat: glob.stats } };
}

/** `top` is the state of the task's patterns inside the root. */
export function dynamicQuery(root: Bytes, top: State, glob: GlobSettings, context: ParseContext): Query {
  const { deep = Number.POSITIVE_INFINITY, concurrency = 0 } = glob;
  const settings = commonSettings(glob);
  settings.follow = glob.followSymbolicLinks ? "always" : "roots";
  settings.sorted = true;
  if (glob.followSymbolicLinks) settings.loops = top.isBounded ? "enter" : "list";
  // The base is read whatever `deep` is.
  if (!Number.isNaN(Number(deep))) settings.maxDepth = Math.max(1, Math.ceil(deep));
  if (concurrency >= 1 && Number.isFinite(concurrency)) settings.threads = Math.floor(concurrency);
  const matches = globSetNode(new Map([[root, top]]));
  const wanted = combine("and", [matches, ...testsFor(glob, settings, context)]);
  settings.minDepth = Math.max(1, settings.minDepth);
  // Where links are followed, only a broken one keeps that type.
  const expression = failsAtBrokenLink(glob) ? combine("or", [typeTest(FileType.Symlink), wanted]) : wanted;
  return { roots: [root], settings, expression, consumer: { kind: "yield", needsStat: glob.stats } };
}

// Turns tsfd's settings into a Query, by way of the equivalent tsfind arguments.

import type { ParseContext } from "../../primaries/host.ts";
import type { SkipKind } from "../../primaries/ignoring.ts";
import { LARGEST_COUNT } from "../../primaries/operands.ts";
import { combine } from "../../query/expression.ts";
import type { Query } from "../../query/query.ts";
import { defaultSettings, type Settings } from "../../query/settings.ts";
import { UsageError } from "../../query/usage-error.ts";
import { quote } from "../../system/quote.ts";
import { makePrimary } from "../arguments.ts";
import { contentTests, type MakePrimary, metadataTests, typeTests, withOperand } from "./filters.ts";
import type { PrimaryWords, TsfdSettings } from "./option-values.ts";
import { extensionWords, patternWords } from "./patterns.ts";
import type { Roots } from "./roots.ts";

/** fd accepts larger counts than tsfind does. Capping them changes no result. */
function capped(count: number): number {
  return Math.min(count, LARGEST_COUNT);
}

function countWords(name: string, count: number): PrimaryWords {
  return [name, String(capped(count))];
}

function skipWords(settings: TsfdSettings): PrimaryWords[] {
  const { ignore } = settings;
  const git = ignore && settings.ignoreVcs;
  const wanted: Record<SkipKind, boolean> = {
    hidden: !settings.hidden,
    "git-rules": git,
    "outside-repositories": git && !settings.requireGit,
    "ignore-files": ignore,
    "fd-global": ignore && settings.globalIgnoreFile,
    "no-parents": ignore && !settings.ignoreParent,
  };
  const kinds = Object.entries(wanted).flatMap(([kind, isWanted]) => (isWanted ? kind : []));
  return [
    ...(kinds.length > 0 ? [["-skip", kinds.join()] as const] : []),
    ...settings.ignoreFiles.map((file): PrimaryWords => ["-skip-file", file]),
    ...settings.excludes.map((glob): PrimaryWords => ["-skip-glob", glob]),
    ...settings.ignoreContain.map((name): PrimaryWords => ["-skip-holding", name]),
  ];
}

/** `KEY=VALUE` for each value that is set. */
function keyed(values: Record<string, string | number | false | undefined>): string[] {
  return Object.entries(values).flatMap(([key, value]) =>
    value === undefined || value === false ? [] : `${key}=${value}`,
  );
}

function commandWords(words: readonly string[]): string[] {
  return [...(/=|^--$/.test(words[0] ?? "") ? ["--"] : []), ...words, ";"];
}

function actionWords(settings: TsfdSettings): PrimaryWords[] {
  const { commands, batchCommands, pathSeparator: separator } = settings;
  if (settings.delete) return [["-rmtree"]];
  const shared = { stdin: settings.multiplex && "copy", separator };
  if (commands.length > 0) {
    const inTurn = commands.flatMap((words, index) => [
      ...(index > 0 ? ["-then"] : []),
      ...commandWords(words),
    ]);
    const jobs = settings.sortPath || settings.sortKey ? 1 : settings.threads && capped(settings.threads);
    return [["-run", ...keyed({ jobs, end: settings.print0 && "nul", ...shared }), ...inTurn]];
  }
  if (batchCommands.length > 0) {
    const options = keyed({ size: capped(settings.batchSize) || undefined, ...shared });
    return batchCommands.map((words) => ["-run-batch", ...options, ...commandWords(words)]);
  }
  const report = (["quiet", "json", "count", "summary", "tree"] as const).find((name) => settings[name]);
  if (report !== undefined) return [[`-${report}`]];
  const { listDetails, format, hyperlink, print0 } = settings;
  const link = hyperlink !== "never" && hyperlink;
  return [
    ["-display", ...keyed({ layout: listDetails && "long", format, link, separator, end: print0 && "nul" })],
  ];
}

export function buildQuery(
  settings: TsfdSettings,
  { roots, omitDotSlash }: Roots,
  parseContext: ParseContext,
  isForPerson = false,
): Query {
  const walk: Settings = {
    ...defaultSettings(),
    omitDotSlash,
    follow: settings.follow ? "always" : "roots",
    threads: settings.threads,
    sorted: settings.sortPath || settings.listDetails,
    color: settings.color,
    frontEnd: "tsfd",
    noticesSkips: isForPerson && !settings.quiet,
    walkErrors: settings.delete ? "fail" : settings.showErrors ? "warn" : "quiet",
  };
  const primary: MakePrimary = (words, origin) => ({ ...makePrimary(parseContext, walk, words), origin });
  const options = [countWords("-mindepth", Math.max(1, settings.minDepth)), ...skipWords(settings)];
  if (Number.isFinite(settings.maxDepth)) options.push(countWords("-maxdepth", settings.maxDepth));
  if (settings.oneFileSystem) options.push(["-xdev"]);
  if (settings.sortKey !== undefined) options.push(["-sort", settings.sortKey]);
  if (settings.dryRun) options.push(["-dry-run"]);
  for (const path of settings.why) options.push(["-why", path]);
  const globs = settings.pathGlobs.map((glob) => primary(["-glob", glob], withOperand("--path-glob", glob)));
  const { maxResults, prune, commands, batchCommands } = settings;
  const runs = commands.length > 0 ? "--exec" : batchCommands.length > 0 ? "--exec-batch" : undefined;
  const leading = options.map((words) => primary(words, undefined));
  const tests = [
    ...extensionWords(settings.extensions).map((words) => primary(words, "--extension")),
    ...patternWords(settings, parseContext.warn).map(({ pattern, words }) =>
      primary(words, `the pattern ${quote(pattern)}`),
    ),
    ...(globs.length > 0 ? [combine("or", globs)] : []),
    ...typeTests(settings.types, primary),
    ...metadataTests(settings, primary),
    ...settings.held.map((glob) => primary(["-has", glob], withOperand("--has", glob))),
    ...contentTests(settings, primary),
  ];
  if (settings.delete && tests.length === 0)
    throw new UsageError("--delete needs a pattern or a filter; to remove everything, give it --glob '*'");
  const parts = [
    ...leading,
    ...tests,
    ...(prune ? [primary(["-prune"], "--prune")] : []),
    ...actionWords(settings).map((words) => primary(words, settings.delete ? "--delete" : runs)),
    ...(maxResults > 0 ? [primary(countWords("-limit", maxResults), `--max-results ${maxResults}`)] : []),
  ];
  return { roots, settings: walk, expression: combine("and", parts), directory: settings.baseDirectory };
}

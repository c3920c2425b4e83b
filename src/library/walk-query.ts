// A walk's options as a Query. Each option that selects entries becomes the primary that does the same.

import { isNegated, namesNoEntry } from "../match/glob.ts";
import { TYPE_NAMES } from "../output/file-mode.ts";
import type { ParseContext } from "../primaries/host.ts";
import { checkBelowRoot, type PathGlobs } from "../primaries/path-glob.ts";
import { combine, type Expression, type PrimaryNode } from "../query/expression.ts";
import { formatExpression } from "../query/format.ts";
import type { Query } from "../query/query.ts";
import { defaultSettings, type Settings } from "../query/settings.ts";
import { type Bytes, sliceBytes, toBytes } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { patternWithSlashes } from "../system/paths.ts";
import { quote } from "../system/quote.ts";
import { TYPE_LETTERS } from "../system/stat.ts";
import { forOption } from "./option-rules.ts";
import type { EntryType, WalkOptions } from "./walk-api.ts";
import { parseTests, wordsOf } from "./where.ts";

const BACKUPS = ["*~", "#*#", "*.swp", "*.bak", "*.orig", "*.rej"];

function nodeFor(
  option: keyof WalkOptions,
  name: string,
  words: readonly string[],
  operand: unknown,
): PrimaryNode {
  return { kind: "primary", name, words: words as Bytes[], operand, origin: `the option '${option}'` };
}

/** A root is what the caller asked for, so it is never excluded. */
function excluding(option: keyof WalkOptions, test: Expression): Expression {
  const inner = combine("and", [nodeFor(option, "-depth", ["+0"], { sign: "+", value: 0 }), test]);
  return nodeFor(option, "-exclude", ["(", ...formatExpression(inner), ")"], inner);
}

function globTest(option: "glob" | "exclude", operand: PathGlobs): Expression {
  operand.patterns.forEach(checkBelowRoot);
  return nodeFor(option, "-glob", operand.patterns, operand);
}

function excludingGlobs(option: "glob" | "exclude", patterns: readonly Bytes[]): Expression[] {
  if (patterns.length === 0) return [];
  const test = globTest(option, { patterns, slashesDirectories: true });
  if (!patterns.every(isNegated)) return [excluding(option, test)];
  throw new InputError(
    `${quote(patterns[0] as Bytes)} makes an exception, but nothing is excluded; drop the '!', or select with 'glob'`,
  );
}

function selectingGlobs(patterns: readonly Bytes[]): Expression[] {
  const unwanted = patterns.filter(isNegated).map((pattern) => sliceBytes(pattern, 1));
  const wanted = patterns.filter((pattern) => !isNegated(pattern));
  if (unwanted.length > 0 && wanted.length === 0) wanted.push("**" as Bytes);
  const parts = [...excludingGlobs("glob", unwanted), globTest("glob", { patterns: wanted })];
  // A blank among other patterns is harmless, and splitting "a,b," makes one.
  if (wanted.length > 0 && wanted.every(namesNoEntry))
    throw new InputError(`${quote(wanted[0] as Bytes)} can never match; '**' matches everything`);
  return parts;
}

/** As in minimatch, two marks of negation cancel out. */
function listOf(patterns: string | readonly string[] = []): Bytes[] {
  return [patterns].flat().map((pattern) => toBytes(pattern.replace(/^(?:!!(?!\())+/, "")));
}

function typeTest(types: readonly EntryType[]): Expression {
  const codes = TYPE_NAMES.flatMap((name, type) => (types.includes(name) ? type : []));
  const mask = codes.reduce((bits, type) => bits | (1 << type), 0);
  return nodeFor("types", "-type", [codes.map((type) => TYPE_LETTERS[type]).join()], mask);
}

function settingsFor(options: WalkOptions): Settings {
  const settings = defaultSettings();
  settings.follow = options.follow ?? settings.follow;
  settings.order = options.order ?? settings.order;
  settings.minDepth = options.minDepth ?? settings.minDepth;
  settings.maxDepth = options.maxDepth ?? settings.maxDepth;
  settings.maxOpen = options.maxOpen ?? settings.maxOpen;
  settings.frontEnd = "library";
  settings.threads = options.threads;
  settings.sorted = options.sort === true;
  if (options.sameFileSystem) settings.mountPoints = "list";
  if (options.gitignore) settings.skip = { git: "exact" };
  return settings;
}

export function queryFor(roots: readonly Bytes[], options: WalkOptions, parseContext: ParseContext): Query {
  const { hidden, backups, exclude, types, glob, where } = options;
  const settings = settingsFor(options);
  const isBackup = BACKUPS.map((pattern) => nodeFor("backups", "-name", [pattern], pattern));
  const parts = [
    ...(hidden === false ? [excluding("hidden", nodeFor("hidden", "-hidden", [], undefined))] : []),
    ...(backups === false ? [excluding("backups", combine("or", isBackup))] : []),
    ...forOption("exclude", () => excludingGlobs("exclude", listOf(exclude).map(patternWithSlashes))),
    ...(types ? [typeTest(types)] : []),
    ...(glob === undefined
      ? []
      : forOption("glob", () => selectingGlobs(listOf(glob).map(patternWithSlashes)))),
    forOption("where", () => parseTests(wordsOf(where ?? []), parseContext, settings)),
  ];
  // With a regex few entries need a stat, and the planner does not see the regex.
  const needsStat = (options.unique || /size|mtime/.test(options.sortBy ?? "")) && !options.regex;
  return { roots, settings, expression: combine("and", parts), consumer: { kind: "yield", needsStat } };
}

import type { ParseContext } from "../../primaries/host.ts";
import { type Bytes, toBytes } from "../../system/bytes.ts";
import { asSystemError } from "../../system/errors.ts";
import { HERE, isAbsolute, joinPath, realPath, spelledLike, withSlashes } from "../../system/paths.ts";
import { ON_WINDOWS } from "../../system/platform.ts";
import { quote } from "../../system/quote.ts";
import { FileType } from "../../system/stat.ts";
import { WORKING_DIRECTORY } from "../../system/system.ts";
import type { TsfdSettings } from "./option-values.ts";

const loadPathList = (): typeof import("../../system/path-list.ts") => require("../../system/path-list.ts");

export interface Roots {
  readonly roots: readonly Bytes[];
  readonly omitDotSlash: boolean;
  /** A message for each root that cannot be searched. */
  readonly complaints: readonly string[];
}

/** The real path, but below the working directory it is spelled as the shell's PWD has it. */
function absoluteRoot(root: Bytes, { environment }: ParseContext): Bytes {
  const real = realPath(root);
  const spelled = toBytes(environment.PWD ?? "");
  if (ON_WINDOWS) return spelledLike(root, real);
  if (isAbsolute(root) || !isAbsolute(spelled) || /\/\.\.?(\/|$)/.test(spelled)) return real;
  try {
    const working = joinPath(realPath(HERE), "");
    const below = joinPath(real, "");
    const applies = below.startsWith(working) && joinPath(realPath(spelled), "") === working;
    return applies ? joinPath(spelled, below.slice(working.length)) : real;
  } catch (error) {
    asSystemError(error);
    return real;
  }
}

/** With NUL for each slash, plain order is the order of the components. */
function byComponents(a: Bytes, b: Bytes): number {
  const [first, second] = [withSlashes(a).replaceAll("/", "\0"), withSlashes(b).replaceAll("/", "\0")];
  return first < second ? -1 : Number(first > second);
}

/** A path that goes to another program keeps its "./", so that it cannot be taken for an option. */
function stripsDotSlash(settings: TsfdSettings, isNamed: boolean): boolean {
  if (settings.stripCwdPrefix !== "auto") return settings.stripCwdPrefix === "always";
  const { commands, batchCommands, print0, listDetails } = settings;
  return !(isNamed || commands.length > 0 || batchCommands.length > 0 || print0 || listDetails);
}

/** Results under a root such as "-d" would read as options to another program, so it becomes "./-d". */
function spelledRoot(root: Bytes, omitDotSlash: boolean): Bytes {
  if (omitDotSlash) return (root.slice(/^(\.\/+)*/.exec(withSlashes(root))?.[0].length) || HERE) as Bytes;
  return root.startsWith("-") ? joinPath(HERE, root) : root;
}

function listedRoots(settings: TsfdSettings, { system }: ParseContext): Bytes[] {
  if (settings.filesFrom === undefined) return [];
  const changesTree = settings.delete || settings.commands.length + settings.batchCommands.length > 0;
  return loadPathList().readPathList(settings.filesFrom, { files: system, mayGuess: !changesTree });
}

export function findRoots(settings: TsfdSettings, parseContext: ParseContext): Roots {
  const named = [
    ...settings.operands.slice(1),
    ...settings.searchPaths,
    ...listedRoots(settings, parseContext),
  ];
  // An empty list means no roots, not the working directory.
  const isNamed = named.length > 0 || settings.filesFrom !== undefined;
  const omitDotSlash = stripsDotSlash(settings, isNamed);
  const roots: Bytes[] = [];
  const complaints: string[] = [];
  for (const root of isNamed ? named : [HERE]) {
    try {
      if (parseContext.system.stat(WORKING_DIRECTORY, root, true).type !== FileType.Directory) {
        complaints.push(`cannot search ${quote(root)}: it is not a folder (did the shell expand a pattern?)`);
      } else if (settings.absolute) roots.push(absoluteRoot(root, parseContext));
      else roots.push(spelledRoot(root, omitDotSlash));
    } catch (error) {
      complaints.push(`cannot search ${quote(root)}: ${asSystemError(error).message}`);
    }
  }
  if (settings.sortPath || settings.listDetails) roots.sort(byComponents);
  return { roots, omitDotSlash, complaints };
}

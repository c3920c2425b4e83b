// The option values that tscp and the library's `copy` share, and the CopyRequest made from them.

import {
  type CopyRequest,
  DEFAULT_MAX_CHUNKS,
  type ExistingPolicy,
  type Reflink,
} from "../../copy/request.ts";
import type { ParseContext } from "../../primaries/host.ts";
import type { Primary } from "../../primaries/primary.ts";
import { combine, type Expression } from "../../query/expression.ts";
import { defaultSettings, type Settings } from "../../query/settings.ts";
import type { Bytes } from "../../system/bytes.ts";
import { InputError } from "../../system/errors.ts";
import type { Values } from "../../template/lookup.ts";
import { makePrimary } from "../arguments.ts";
import { parseSelection } from "../find/tests-only.ts";

export const REFLINKS: readonly Reflink[] = ["auto", "always", "never"];

export interface CopySettings {
  noTargetDirectory: boolean;
  targetDirectory: Bytes | undefined;
  follow: boolean;
  oneFileSystem: boolean;
  reflink: Reflink;
  force: boolean;
  noClobber: boolean;
  update: boolean | "older";
  inPlace: boolean;
  checksum: boolean;
  exclude: Bytes[];
  gitignore: boolean;
  /** The words of each expression. All must hold. */
  where: (readonly Bytes[])[];
  dryRun: boolean;
  failFast: boolean;
  maxChunks: number;
  manifest: Bytes | undefined;
  verify: boolean;
  fsync: boolean;
}

export function defaultCopySettings(): CopySettings {
  return {
    noTargetDirectory: false,
    targetDirectory: undefined,
    follow: false,
    oneFileSystem: false,
    reflink: "auto",
    force: false,
    noClobber: false,
    update: false,
    inPlace: false,
    checksum: false,
    exclude: [],
    gitignore: false,
    where: [],
    dryRun: false,
    failFast: false,
    maxChunks: DEFAULT_MAX_CHUNKS,
    manifest: undefined,
    verify: false,
    fsync: false,
  };
}

export interface CopyOperands {
  readonly sources: readonly Bytes[];
  readonly destination: Bytes;
  readonly data: Values | undefined;
}

export function makeRequest(
  settings: CopySettings,
  operands: CopyOperands,
  parseContext: ParseContext,
): CopyRequest {
  const { sources, destination, data } = operands;
  const { noTargetDirectory, inPlace, reflink, dryRun, failFast, maxChunks, manifest, verify, fsync } =
    settings;
  const destinationIsDirectory = settings.targetDirectory !== undefined;
  if (noTargetDirectory && destinationIsDirectory) throw new InputError("-t cannot go with -T");
  if (inPlace && reflink === "always")
    throw new InputError(
      "--inplace cannot go with --reflink=always, whose failure would leave the file empty",
    );
  if (noTargetDirectory && sources.length > 1) throw new InputError("-T takes one source");
  const walk = defaultSettings();
  if (settings.follow) walk.follow = "always";
  if (settings.oneFileSystem) walk.mountPoints = "list";
  const expression = combine("and", [
    ...settings.exclude.map((glob) => makePrimary(parseContext, walk, ["-skip-glob", glob])),
    ...settings.where.map((words) => parseWhere(words, parseContext, walk)),
  ]);
  // The source, such as a template or an unpacked archive, is often not in a repository.
  if (settings.gitignore) walk.skip = { ...walk.skip, git: "exact", outsideRepositories: true };
  return {
    query: { roots: sources, settings: walk, expression },
    onlyNeededDirectories: settings.where.length > 0,
    destination,
    destinationIsCopy: noTargetDirectory,
    destinationIsDirectory,
    leavesOutDestination: false,
    existing: existingPolicy(settings),
    ...{ inPlace, reflink, dryRun, failFast, maxChunks, manifest, verify, fsync, data },
  };
}

function existingPolicy({ force, noClobber, update, checksum, inPlace }: CopySettings): ExistingPolicy {
  if (noClobber && (force || update || checksum || inPlace)) {
    throw new InputError(
      "-n keeps every existing file, so it cannot go with -f, -u, --checksum or --inplace",
    );
  }
  if (update === "older") {
    if (checksum) throw new InputError("--update=older goes by time alone, so it cannot go with --checksum");
    return "older";
  }
  if (checksum) return "checksum";
  if (update) return "update";
  if (force || inPlace) return "replace";
  return noClobber ? "skip" : "refuse";
}

/** Actions are refused: a dry run must change nothing, and the totals evaluate each entry a second time. */
function objectionTo({ kind, effect, commandOnly }: Primary, name: string): string | undefined {
  if (kind === "action" && effect !== "prune")
    return `${name} is an action, and only tests and -prune can choose files`;
  const isStray = commandOnly || name === "-ignore_readdir_race";
  return isStray ? `${name} has no meaning in a copy` : undefined;
}

function parseWhere(words: readonly Bytes[], parseContext: ParseContext, walk: Settings): Expression {
  try {
    const expression = parseSelection(words, parseContext, walk, objectionTo);
    if (!expression) throw new InputError("the expression is empty");
    return expression;
  } catch (error) {
    // A UsageError's position counts the expression's words, not the command's.
    throw error instanceof InputError ? new InputError(`--where: ${error.message}`) : error;
  }
}

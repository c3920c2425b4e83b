import { runCopy } from "../copy/copy.ts";
import type { CopyFailure } from "../copy/failures.ts";
import { suggestion } from "../syntax/suggest.ts";
import { type CopySettings, defaultCopySettings, makeRequest, REFLINKS } from "../syntax/tscp/settings.ts";
import { type Bytes, toBytes, toText } from "../system/bytes.ts";
import { isContainer } from "../template/values.ts";
import type { Root } from "./api.ts";
import type { Expression } from "./expression.ts";
import { libraryHost } from "./host.ts";
import { checkRoots, describe } from "./options.ts";
import { nextTurn, turnIsOver } from "./turns.ts";
import { wordsOf } from "./where.ts";

export interface CopyOptions {
  /** The destination is the copy itself, even if it is a folder that exists. Default false. */
  noTargetDirectory?: boolean;
  /** Copies what symlinks lead to. Default false. */
  follow?: boolean;
  /** Makes mount points, but copies nothing from inside them. Default false. */
  sameFileSystem?: boolean;
  /** Whether a copy shares its data with the source. Default "auto". */
  reflink?: "auto" | "always" | "never";
  /** Replaces files that exist. By default each is an error. */
  force?: boolean;
  /** Another name for `force`. */
  overwrite?: boolean;
  /** Skips files that exist. */
  noClobber?: boolean;
  /** Skips files whose size and time are unchanged, and replaces the rest. */
  update?: boolean;
  /** As `update`, but compares contents. */
  checksum?: boolean;
  /** Globs to leave out: a name at any depth, or with a slash a path from the source. */
  exclude?: string | readonly string[];
  /** Leaves out what git ignores, and `.git`. */
  gitignore?: boolean;
  /** A find expression that chooses files. Only the folders that they need are made. */
  where?: string | readonly string[] | Expression;
  /** Writes nothing. The report and `onEntry` say what would be written. */
  dryRun?: boolean;
  /** Stops at the first error. The promise still resolves, with that error in the report. */
  failFast?: boolean;
  /** The most chunks of 64 KiB held in memory. Default 1024. */
  maxChunksNumber?: number;
  /** Where to list each regular file of the copy with its SHA-256, for `sha256sum -c`. */
  manifest?: Root;
  /** Reads each copy back and compares it before it gets its name. */
  verify?: boolean;
  /** Waits until each file and folder is on the disk. */
  fsync?: boolean;
  /** Fills names and `.tpl` files with these values. */
  data?: Readonly<Record<string, unknown>>;
  /** Called for each entry written, in order. Files are then copied one at a time. */
  onEntry?(entry: { source: string; destination: string; replaced: boolean }): void;
  /** Called about ten times a second, and once at the end. */
  onProgress?(progress: CopyProgress): void;
  /** Ends the copy. The file being written is removed, and the promise rejects with the signal's reason. */
  signal?: AbortSignal;
}

export interface CopyCounts {
  /** Everything written that is not a folder. */
  files: number;
  /** Folders made. */
  folders: number;
  /** Files left as they are, under `noClobber`, `update` or `checksum`. */
  skipped: number;
  /** The sizes of the regular files written, holes included. A further hard link adds nothing. */
  bytes: number;
}

export interface CopyProgress extends CopyCounts {
  /** Files dealt with so far, whether written, skipped or failed. */
  doneFiles: number;
  doneBytes: number;
  /** Undefined until the count that runs beside the copy has ended. */
  totalFiles: number | undefined;
  totalBytes: number | undefined;
}

export interface CopyError extends Error {
  /** The source or the destination, whichever is at fault. */
  readonly path: string;
  /** An errno's name, such as "EEXIST". */
  readonly code: string;
  readonly operation: string;
}

export interface CopyReport extends CopyCounts {
  errors: CopyError[];
}

type Rule = readonly [expected: string, accepts: (value: unknown) => boolean];

const BOOLEAN: Rule = ["true or false", (value) => typeof value === "boolean"];
const FUNCTION: Rule = ["a function", (value) => typeof value === "function"];
const isPath = (value: unknown): boolean =>
  typeof value === "string" || value instanceof URL || ArrayBuffer.isView(value);
const PATH: Rule = ["a string, a Buffer or a file: URL", isPath];

const RULES: Readonly<Record<keyof CopyOptions, Rule>> = {
  ...{ noTargetDirectory: BOOLEAN, follow: BOOLEAN, sameFileSystem: BOOLEAN, gitignore: BOOLEAN },
  ...{ force: BOOLEAN, overwrite: BOOLEAN, noClobber: BOOLEAN, update: BOOLEAN, checksum: BOOLEAN },
  ...{ dryRun: BOOLEAN, failFast: BOOLEAN, verify: BOOLEAN, fsync: BOOLEAN },
  reflink: ["'auto', 'always' or 'never'", (value) => REFLINKS.some((when) => when === value)],
  exclude: [
    "a string or an array of them",
    (value) => [value].flat().every((glob) => typeof glob === "string"),
  ],
  where: ["a string, words or an Expression", (value) => typeof value === "string" || isContainer(value)],
  maxChunksNumber: ["a whole number from 1 up", (value) => Number.isSafeInteger(value) && Number(value) >= 1],
  manifest: PATH,
  data: ["an object", (value) => isContainer(value) && !Array.isArray(value)],
  onEntry: FUNCTION,
  onProgress: FUNCTION,
  signal: ["an AbortSignal", (value) => isContainer(value) && "aborted" in value],
};

function check(what: string, value: unknown, [expected, accepts]: Rule): void {
  if (!accepts(value)) throw new TypeError(`${what} must be ${expected}, not ${describe(value)}`);
}

function pathOf(what: string, value: unknown): Bytes {
  check(what, value, PATH);
  return checkRoots(value)[0] as Bytes;
}

function settingsOf(options: CopyOptions): CopySettings {
  check("the options", options, RULES.data);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    if (!Object.hasOwn(RULES, name)) {
      throw new TypeError(`unknown option ${describe(name)}${suggestion(name, Object.keys(RULES))}`);
    }
    check(`option '${name}'`, value, RULES[name as keyof CopyOptions]);
  }
  const defaults = defaultCopySettings();
  return {
    ...defaults,
    ...Object.fromEntries(given),
    force: Boolean(options.force || options.overwrite),
    oneFileSystem: options.sameFileSystem ?? false,
    exclude: [options.exclude ?? []].flat().map(toBytes),
    where: options.where === undefined ? [] : [wordsOf(options.where)],
    maxChunks: options.maxChunksNumber ?? defaults.maxChunks,
    manifest: options.manifest === undefined ? undefined : pathOf("the manifest", options.manifest),
  };
}

function publicError({ message, path, code, operation }: CopyFailure): CopyError {
  return Object.assign(new Error(message), { name: "CopyError", path: toText(path), code, operation });
}

/**
 * Copies as `tscp SOURCES... DESTINATION` does. What cannot be copied is in the report's `errors`, so
 * look at them. The promise rejects only on an abort, or when the request is refused before anything
 * is written: a bad option, or a folder that would be copied into itself.
 */
export async function copy(
  sources: Root | Iterable<Root>,
  destination: Root,
  options: CopyOptions = {},
): Promise<CopyReport> {
  const settings = settingsOf(options);
  const { data, onEntry, onProgress, signal } = options;
  const operands = {
    sources: checkRoots(sources),
    destination: pathOf("the destination", destination),
    data,
  };
  const host = libraryHost();
  const errors: CopyError[] = [];
  const counts = await runCopy(host, makeRequest(settings, operands, host), {
    signal,
    onProgress,
    onError: (failure) => errors.push(publicError(failure)),
    onWritten:
      onEntry &&
      ((from, to, replaced) => onEntry({ source: toText(from), destination: toText(to), replaced })),
    turns: { isOver: turnIsOver, next: nextTurn },
  });
  if (signal?.aborted) throw signal.reason;
  return { ...counts, errors };
}

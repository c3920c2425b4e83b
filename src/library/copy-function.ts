import { runCopy } from "../copy/copy-all.ts";
import type { CopyFailure } from "../copy/failures.ts";
import {
  type CopySettings,
  defaultCopySettings,
  makeRequest,
  REFLINKS,
} from "../syntax/tscp/option-values.ts";
import { type Bytes, toBytes, toText } from "../system/bytes.ts";
import {
  BOOLEAN,
  check,
  checkAgainst,
  checkRoots,
  EXPRESSION,
  either,
  FUNCTION,
  OBJECT,
  oneOf,
  type Rule,
  SIGNAL,
  STRINGS,
  wholeFrom,
} from "./checks.ts";
import type { CopyError, CopyFailedError, CopyGlobOptions, CopyOptions, CopyReport } from "./copy-api.ts";
import { withGlobs } from "./copy-globs.ts";
import { libraryHost } from "./library-host.ts";
import { nextSlice, sliceIsOver } from "./time-slices.ts";
import type { Root } from "./walk-api.ts";
import { wordsOf } from "./where.ts";

const isPath = (value: unknown): boolean =>
  typeof value === "string" || value instanceof URL || ArrayBuffer.isView(value);
const PATH: Rule = ["a string, a Buffer or a file: URL", isPath];

const RULES: Readonly<Record<keyof CopyOptions, Rule>> = {
  ...{ noTargetDirectory: BOOLEAN, follow: BOOLEAN, sameFileSystem: BOOLEAN, gitignore: BOOLEAN },
  ...{ force: BOOLEAN, overwrite: BOOLEAN, noClobber: BOOLEAN, inPlace: BOOLEAN, checksum: BOOLEAN },
  ...{ dryRun: BOOLEAN, failFast: BOOLEAN, rejectOnError: BOOLEAN, verify: BOOLEAN, fsync: BOOLEAN },
  update: ['true, false or "older"', (value) => typeof value === "boolean" || value === "older"],
  glob: either(BOOLEAN, OBJECT),
  reflink: oneOf(...REFLINKS),
  exclude: STRINGS,
  where: EXPRESSION,
  maxChunksNumber: wholeFrom(1),
  manifest: PATH,
  data: OBJECT,
  onEntry: FUNCTION,
  onWarning: FUNCTION,
  onProgress: FUNCTION,
  signal: SIGNAL,
};

function pathOf(what: string, value: unknown): Bytes {
  check(what, value, PATH);
  return checkRoots(value)[0] as Bytes;
}

function settingsOf(options: CopyOptions): CopySettings {
  const defaults = defaultCopySettings();
  return {
    ...defaults,
    ...options,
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

function failedError(report: CopyReport): CopyFailedError {
  const { errors } = report;
  const more = errors.length > 1 ? ` (and ${errors.length - 1} more)` : "";
  const error = new AggregateError(errors, `${errors[0]?.message}${more}`);
  return Object.assign(error, { name: "CopyFailedError", report });
}

/**
 * Copies as `tscp SOURCES... DESTINATION` does. What cannot be copied is in the report's `errors`, so
 * look at them or set `rejectOnError`. The promise always rejects on an abort, and when the request is
 * refused before anything is written: a bad option, or a directory that would be copied into itself.
 */
export async function copy(
  sources: Root | Iterable<Root>,
  destination: Root,
  options: CopyOptions = {},
): Promise<CopyReport> {
  const checked = checkAgainst<CopyOptions>(RULES, options);
  const settings = settingsOf(checked);
  const { glob, data, onEntry, onWarning, onProgress, signal } = checked;
  const operands = {
    sources: glob ? [] : checkRoots(sources),
    destination: pathOf("the destination", destination),
    data,
  };
  const host = libraryHost();
  const errors: CopyError[] = [];
  const plain = makeRequest(settings, operands, host);
  const globRules = { cwd: PATH, dot: BOOLEAN, ignore: STRINGS };
  const request = glob
    ? withGlobs(plain, sources, checkAgainst<CopyGlobOptions>(globRules, glob === true ? {} : glob))
    : plain;
  const counts = await runCopy(host, request, {
    signal,
    onProgress,
    onError: (failure) => errors.push(publicError(failure)),
    onWarning: (path, message) => onWarning?.({ path: toText(path), message }),
    onWritten:
      onEntry &&
      ((from, to, replaced) => onEntry({ source: toText(from), destination: toText(to), replaced })),
    timeSlices: { isOver: sliceIsOver, next: nextSlice },
  });
  if (signal?.aborted) throw signal.reason;
  const report = { ...counts, errors };
  if (checked.rejectOnError && errors.length > 0) throw failedError(report);
  return report;
}

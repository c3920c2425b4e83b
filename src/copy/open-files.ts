// Opens sources and copies for reading. Each failure names the path that it concerns.
import type { Bytes } from "../system/bytes.ts";
import type { Place } from "../system/copy-system.ts";
import { FileType } from "../system/stat.ts";
import { type OpenFile, type Reader, readerOf, readerOfBytes } from "./contents.ts";
import type { Run } from "./copy-run.ts";
import { failingAt, replaced } from "./failures.ts";
import type { Source } from "./source-steps.ts";
import type { Directories } from "./target-directories.ts";
import { pathOf, type Target } from "./target-directories.ts";

type Use<Result> = (opened: OpenFile) => Promise<Result> | Result;

/** Calls `use` with the open file. Fails if the name is no longer a regular file. */
async function withFile<Result>(
  run: Run,
  place: Place,
  path: Bytes,
  follow: boolean,
  use: Use<Result>,
): Promise<Result> {
  const file = failingAt(path, () => run.system.openFile(place.at, place.name, follow));
  try {
    const stat = failingAt(path, () => run.writer.statFile(file));
    if (stat.type !== FileType.File) throw replaced(path);
    return await use({ file, path, stat });
  } finally {
    failingAt(path, () => run.writer.closeFile(file));
  }
}

export function withSource<Result>(run: Run, source: Source, use: Use<Result>): Promise<Result> {
  return withFile(run, source.place(), source.path, run.follows, use);
}

export function withTarget<Result>(
  run: Run,
  directories: Directories,
  target: Target,
  use: Use<Result>,
): Promise<Result> {
  return withFile(run, directories.placeOf(target), pathOf(target), false, use);
}

export function linkText({ system }: Run, source: Source): Bytes {
  const { at, name } = source.place();
  return failingAt(source.path, () => system.readLink(at, name));
}

export function wantedContents(from: OpenFile, { filled }: Target): Reader {
  return filled ? readerOfBytes(filled) : readerOf(from.file, from.path);
}

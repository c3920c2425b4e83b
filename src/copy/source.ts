import type { Bytes } from "../system/bytes.ts";
import type { Place } from "../system/copy.ts";
import { FileType, type Stat } from "../system/stat.ts";
import type { OpenFile } from "./contents.ts";
import { blaming, replaced } from "./failures.ts";
import type { Run } from "./run.ts";

/** An entry to be copied. It is good until the next one is asked for, and its methods throw CopyFailures. */
export interface Source {
  readonly name: Bytes;
  readonly path: Bytes;
  readonly type: FileType;
  stat(): Stat;
  place(): Place;
}

/** Lends an open regular file. Whatever else has taken its name since it was listed is never read. */
export async function withFile<Result>(
  { system, writer }: Run,
  { at, name }: Place,
  path: Bytes,
  follow: boolean,
  use: (opened: OpenFile) => Promise<Result> | Result,
): Promise<Result> {
  const file = blaming(path, () => system.openFile(at, name, follow));
  try {
    const stat = blaming(path, () => writer.statFile(file));
    if (stat.type !== FileType.File) throw replaced(path);
    return await use({ file, path, stat });
  } finally {
    blaming(path, () => writer.closeFile(file));
  }
}

// Makes one entry that is not a directory: under a new name, in the place of an old entry, or inside an old file.
import { fchmodSync, ftruncateSync } from "node:fs";
import type { Place } from "../system/copy-system.ts";
import { flush, writeAt } from "../system/descriptor-io.ts";
import { asSystemError, type SystemError } from "../system/errors.ts";
import { withSystemErrors } from "../system/node-errors.ts";
import { quote } from "../system/quote.ts";
import { FileType, isSameFile, type Stat, StatWord } from "../system/stat.ts";
import { type Contents, type OpenFile, readerOf } from "./contents.ts";
import type { Run } from "./copy-run.ts";
import { CopyFailure, hasCode, replaced, unless } from "./failures.ts";
import { linkText, wantedContents, withSource } from "./open-files.ts";
import { isSource } from "./source-overlap.ts";
import type { Source } from "./source-steps.ts";
import type { Directories } from "./target-directories.ts";
import { pathOf, type Target } from "./target-directories.ts";
import { replaceWith, TempFile } from "./temp-file.ts";

const PRIVATE = 0o600;

/** Why an entry's metadata could not be set. The entry is kept all the same, since its contents matter more. */
export type MetadataError = SystemError | undefined;

function errorOf(setMetadata: () => void): MetadataError {
  try {
    setMetadata();
    return undefined;
  } catch (error) {
    return asSystemError(error);
  }
}

export class FileWriter {
  readonly #run: Run;
  readonly #directories: Directories;
  readonly #contents: Contents;

  constructor(run: Run, directories: Directories, contents: Contents) {
    this.#run = run;
    this.#directories = directories;
    this.#contents = contents;
  }

  link(first: Target, target: Target, replace: boolean): void {
    this.#make(target, replace, (to) => this.#run.writer.makeHardLink(to, this.#directories.placeOf(first)));
  }

  /** Makes a symlink, FIFO, socket or device. */
  makeLike(source: Source, stat: Stat, target: Target, replace: boolean): MetadataError {
    const { writer, follows } = this.#run;
    let error: MetadataError;
    this.#make(target, replace, (to) => {
      if (stat.type === FileType.Symlink) writer.makeSymlink(to, linkText(this.#run, source), source.place());
      else writer.makeSpecial(to, stat);
      error = errorOf(() => writer.copyMetadataByName(source.place(), follows, to, stat));
      // Something else has taken the name, and must not be moved into place.
      if (hasCode(error, "ESTALE")) throw error;
    });
    return error;
  }

  /** The file gets its name only when it is whole. */
  async write(source: Source, target: Target, replace: boolean): Promise<MetadataError> {
    const write = (): Promise<MetadataError> =>
      withSource(this.#run, source, async (from) => {
        const tempFile = new TempFile(this.#run, this.#directories.placeOf(target), PRIVATE);
        try {
          const { size, error } = await this.#fill(from, target, tempFile.file, " and was not kept");
          await tempFile.publish(replace);
          this.#run.progress.bytes += size;
          return error;
        } finally {
          tempFile.close();
        }
      });
    // Another copy into this directory may remove our temporary file as a leftover.
    return write().catch((error) => (hasCode(error, "ENOENT") ? write() : Promise.reject(error)));
  }

  /** Empties the regular file `there`, and writes into it. */
  overwrite(source: Source, target: Target, there: Stat): Promise<MetadataError> {
    const { writer, request, progress } = this.#run;
    return withSource(this.#run, source, async (from) => {
      if (isSameFile(from.stat, there)) throw isSource(pathOf(target));
      const file = writer.openForWriting(this.#directories.placeOf(target), request.verify);
      try {
        if (!isSameFile(writer.statFile(file), there)) throw replaced(pathOf(target));
        // Users without access to the source must not read the new contents.
        // Set-ID bits are cleared so that nobody runs the half-written file as its owner.
        const mode = there.mode & (from.stat.mode | PRIVATE) & 0o777;
        if (mode !== (there.mode & 0o7777))
          unless(["EPERM"], () => withSystemErrors("chmod", () => fchmodSync(file, mode)));
        withSystemErrors("write", () => ftruncateSync(file, 0));
        const { size, error } = await this.#fill(from, target, file, "");
        if (request.fsync) await flush(file);
        progress.bytes += size;
        return error;
      } finally {
        writer.closeFile(file);
      }
    });
  }

  /** For an entry that one system call creates, such as a link. */
  #make(target: Target, replace: boolean, make: (place: Place) => void): void {
    const place = this.#directories.placeOf(target);
    if (replace) replaceWith(this.#run, place, make);
    else make(place);
  }

  /** Gives an empty file its contents and metadata. `ifDifferent` ends the message of a failed `verify`. */
  async #fill(
    from: OpenFile,
    target: Target,
    file: number,
    ifDifferent: string,
  ): Promise<{ size: number; error: MetadataError }> {
    const { writer, request } = this.#run;
    const { filled } = target;
    if (filled) writeAt(file, filled, 0);
    const size = filled?.length ?? (await this.#contents.copy(from, file));
    if (request.verify) {
      const path = pathOf(target);
      if (!(await this.#contents.areEqual(wantedContents(from, target), readerOf(file, path))))
        throw new CopyFailure(
          path,
          "EIO",
          "verify",
          `the copy differs from ${quote(from.path)}${ifDifferent}`,
        );
    }
    const stat = filled ? withTimes(from.stat, writer.statFile(file)) : from.stat;
    return { size, error: errorOf(() => writer.copyMetadata(from.file, file, stat)) };
  }
}

/** A filled template gets the current time, so that build tools see it as new. */
function withTimes(stat: Stat, times: Stat): Stat {
  const mixed = stat.copy();
  mixed.words.set(times.words.subarray(StatWord.Accessed, StatWord.Changed), StatWord.Accessed);
  return mixed;
}

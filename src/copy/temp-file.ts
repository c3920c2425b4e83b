// A file gets its real name only when it is whole. Until then it has no name at all where the system
// allows that, and a temporary one elsewhere. What a killed copy leaves behind, the next one removes.
import type { Bytes } from "../system/bytes.ts";
import type { Place } from "../system/copy-system.ts";
import { flush } from "../system/descriptor-io.ts";
import { SystemError } from "../system/errors.ts";
import type { Handle } from "../system/system.ts";
import type { Run } from "./copy-run.ts";
import { hasCode, ignoringSystemErrors, unless } from "./failures.ts";
import { listNames } from "./name-collisions.ts";

const TEMPORARY_NAME = /^\.tscp-[0-9a-f]{12}-\d+\.tmp$/;
const OUR_PREFIX = `.tscp-${Math.floor(2 ** 48 * (1 + Math.random()))
  .toString(16)
  .slice(1)}-`;
let namesUsed = 0;

function temporaryPlace(at: Handle): Place {
  return { at, name: `${OUR_PREFIX}${namesUsed++}.tmp` as Bytes };
}

export function isOurTemporary(name: Bytes): boolean {
  return name.startsWith(OUR_PREFIX);
}

/** Calls `make` with a temporary name, then atomically renames the result over `place`. */
export function replaceWith({ system, writer }: Run, place: Place, make: (temporary: Place) => void): void {
  const temporary = temporaryPlace(place.at);
  try {
    make(temporary);
    writer.rename(temporary, place.name, true);
  } finally {
    // Even a rename that succeeds leaves both names, if they are links to one file.
    ignoringSystemErrors(() => system.remove(place.at, temporary.name, "other"));
  }
}

/** A regular file that is being written. Its directory must stay open until `close`. */
export class TempFile {
  readonly file: number;
  readonly #run: Run;
  readonly #place: Place;
  #temporary: Place | undefined;
  #isOpen = true;

  constructor(run: Run, place: Place, mode: number) {
    this.#run = run;
    this.#place = place;
    let file = run.writer.unnamed?.create(place.at, mode);
    if (file === undefined) {
      this.#temporary = temporaryPlace(place.at);
      file = run.writer.createFile(this.#temporary, mode);
    }
    this.file = file;
  }

  get hasTemporaryName(): boolean {
    return this.#temporary !== undefined;
  }

  /** Without `replace` it fails if the name is taken. */
  async publish(replace: boolean): Promise<void> {
    const { writer, request } = this.#run;
    if (request.fsync) await flush(this.file);
    if (!this.#temporary) {
      const place = replace ? temporaryPlace(this.#place.at) : this.#place;
      writer.unnamed?.name(this.file, place);
      if (replace) this.#temporary = place;
      // Without a journal, ext4 still has the file on disk with no links, and would discard it.
      if (request.fsync) await flush(this.file);
    }
    // A network file system may report a failed write only now.
    this.#closeFile();
    if (this.#temporary) this.#rename(this.#temporary, replace);
    this.#temporary = undefined;
  }

  /** Leaves nothing of a temporary file that was not published. */
  close(): void {
    const temporary = this.#temporary;
    ignoringSystemErrors(() => this.#closeFile());
    if (temporary) ignoringSystemErrors(() => this.#run.system.remove(temporary.at, temporary.name, "other"));
  }

  #closeFile(): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    this.#run.writer.closeFile(this.file);
  }

  /** Without `replace`, falls back from RENAME_NOREPLACE to a hard link, then to a check and a plain rename. */
  #rename(temporary: Place, replace: boolean): void {
    const { system, writer } = this.#run;
    const { at, name } = this.#place;
    try {
      writer.rename(temporary, name, replace);
      return;
    } catch (error) {
      if (replace || !hasCode(error, "EINVAL", "ENOSYS")) throw error;
    }
    try {
      writer.makeHardLink(this.#place, temporary);
    } catch (error) {
      if (!hasCode(error, "EPERM", "ENOTSUP", "EOPNOTSUPP", "ENOSYS", "EISDIR")) throw error;
      if (unless(["ENOENT"], () => system.stat(at, name, false)))
        throw new SystemError("EEXIST", "rename", "File exists");
      writer.rename(temporary, name, true);
      return;
    }
    system.remove(at, temporary.name, "other");
  }
}

/** Removes the temporary files of other runs from a directory. */
export async function removeLeftovers(run: Run, directory: Handle): Promise<void> {
  const { system, sources } = run;
  const leftovers: Bytes[] = [];
  for (const names of listNames(system, directory)) {
    leftovers.push(...names.filter((name) => TEMPORARY_NAME.test(name) && !isOurTemporary(name)));
    if (run.pauseIsDue) await run.pause();
  }
  for (const name of leftovers) {
    // In a shared directory it may be another user's.
    unless(["ENOENT", "EISDIR", "EPERM", "EACCES"], () => {
      if (!sources.has(system.stat(directory, name, false))) system.remove(directory, name, "other");
    });
  }
}

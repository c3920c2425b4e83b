// A file gets its real name only when it is whole. Until then it has no name at all where the system
// allows that, and a temporary one elsewhere. What a killed copy leaves behind, the next one removes.
import { type Bytes, sliceBytes } from "../system/bytes.ts";
import type { Place } from "../system/copy.ts";
import { flush } from "../system/copy-descriptors.ts";
import { SystemError } from "../system/errors.ts";
import { HEADER_LENGTH, type Listing, recordEnd } from "../system/listing.ts";
import type { Handle } from "../system/system.ts";
import { hasCode, unless } from "./failures.ts";
import type { Run } from "./run.ts";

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

/** Tidying up after an error must not hide that error. */
function tidy(step: () => void): void {
  try {
    step();
  } catch (error) {
    if (!(error instanceof SystemError)) throw error;
  }
}

/** Calls `make` with a temporary name, and puts what it made in the place of what is there, in one step. */
export function replaceWith({ system, writer }: Run, place: Place, make: (temporary: Place) => void): void {
  const temporary = temporaryPlace(place.at);
  try {
    make(temporary);
    writer.rename(temporary, place.name, true);
  } catch (error) {
    tidy(() => system.remove(place.at, temporary.name, "other"));
    throw error;
  }
}

/** A regular file that is being written. Its folder must stay open until `close`. */
export class Draft {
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

  /** Without `replace` it fails if the name is taken. */
  async publish(replace: boolean): Promise<void> {
    const { writer, request } = this.#run;
    if (request.fsync) await flush(this.file);
    if (this.#temporary) {
      // A network file system may report a failed write only now.
      this.#closeFile();
      this.#rename(this.#temporary, replace);
      this.#temporary = undefined;
    } else {
      const name = (place: Place): void => writer.unnamed?.name(this.file, place);
      if (replace) replaceWith(this.#run, this.#place, name);
      else name(this.#place);
      this.#closeFile();
    }
  }

  /** Leaves nothing of a draft that was not published. */
  close(): void {
    const temporary = this.#temporary;
    tidy(() => this.#closeFile());
    if (temporary) tidy(() => this.#run.system.remove(temporary.at, temporary.name, "other"));
  }

  #closeFile(): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    this.#run.writer.closeFile(this.file);
  }

  /** Not every file system has a rename that refuses to replace, or even hard links, which do the same. */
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
      const isFree = (): boolean => !unless(["ENOENT"], () => system.stat(at, name, false));
      if (!hasCode(error, "EPERM", "ENOTSUP", "EOPNOTSUPP", "ENOSYS", "EISDIR") || !isFree()) throw error;
      writer.rename(temporary, name, true);
      return;
    }
    system.remove(at, temporary.name, "other");
  }
}

/** Removes the temporary files of other runs from a folder that has not been read yet. */
export async function removeLeftovers(run: Run, folder: Handle): Promise<void> {
  const leftovers: Bytes[] = [];
  for (let part: Listing | undefined; part?.more !== false; ) {
    if (run.pauseIsDue) await run.pause();
    part = run.system.readDirectory(folder);
    if (!part.text.includes(".tscp-")) continue;
    for (let at = part.start; at < part.end; at = recordEnd(part.text, at)) {
      const name = sliceBytes(part.text, at + HEADER_LENGTH, recordEnd(part.text, at));
      if (TEMPORARY_NAME.test(name) && !isOurTemporary(name)) leftovers.push(name);
    }
  }
  // In a shared folder they may be another user's.
  for (const name of leftovers)
    unless(["ENOENT", "EISDIR", "EPERM"], () => run.system.remove(folder, name, "other"));
}

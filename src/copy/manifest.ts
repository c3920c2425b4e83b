// The list of a copy's regular files with their SHA-256, in the format of GNU sha256sum.

import { type Bytes, toBuffer } from "../system/bytes.ts";
import { CHUNK_SIZE } from "../system/copy.ts";
import { writeAt } from "../system/copy-descriptors.ts";
import { InputError } from "../system/errors.ts";
import { HERE } from "../system/paths.ts";
import { quote } from "../system/quote.ts";
import { FileType, isSameFile } from "../system/stat.ts";
import { Draft, removeLeftovers } from "./draft.ts";
import { failureAt } from "./failures.ts";
import type { Folders, TargetFolder } from "./folders.ts";
import { locate, splitLocation, statOf } from "./operands.ts";
import { updates } from "./request.ts";
import type { Run } from "./run.ts";

const ESCAPES: Readonly<Record<string, string>> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r" };

function manifestLine(digest: string, path: Bytes): Bytes {
  const escaped = path.replace(/[\\\n\r]/g, (character) => ESCAPES[character] ?? character);
  // To sha256sum, "-" is its standard input.
  return `${escaped === path ? "" : "\\"}${digest}  ${path === "-" ? "./-" : escaped}\n` as Bytes;
}

/** The manifest replaces what has its name, which must never be something like /dev/stdout. */
export function checkManifestPath({ system }: Run, path: Bytes): void {
  const there = statOf(system, path, false);
  if (path === "" || path.endsWith("/") || (there && there.type !== FileType.File)) {
    throw new InputError(`the manifest must be a regular file, and ${quote(path)} is not`);
  }
}

export class Manifest {
  /** The folder that the paths start from. */
  #root: TargetFolder;
  readonly #run: Run;
  readonly #path: Bytes;
  readonly #folder: TargetFolder;
  readonly #name: Bytes;
  readonly #draft: Draft;
  #lines = "";
  #size = 0;
  #error: unknown;

  static async start(run: Run, folders: Folders, path: Bytes, root: TargetFolder): Promise<Manifest> {
    const { base, name } = splitLocation(locate(run.system, path));
    try {
      const folder = await folders.openBase(base);
      const at = folders.handleOf(folder);
      if (updates(run.request)) await removeLeftovers(run, at);
      return new Manifest(run, path, folder, name, new Draft(run, { at, name }, 0o666), root);
    } catch (error) {
      throw failureAt(path, error);
    }
  }

  private constructor(
    run: Run,
    path: Bytes,
    folder: TargetFolder,
    name: Bytes,
    draft: Draft,
    root: TargetFolder,
  ) {
    this.#root = root;
    this.#run = run;
    this.#path = path;
    this.#folder = folder;
    this.#name = name;
    this.#draft = draft;
  }

  /** The copy of a folder is the root, when that folder is the only source. */
  offerRoot(folder: TargetFolder | undefined): void {
    if (folder && this.#run.request.query.roots.length === 1) this.#root = folder;
  }

  /** Whether the manifest itself will be saved under this name. */
  claims(folder: TargetFolder, name: Bytes): boolean {
    const [ours, theirs] = [this.#folder.identity, folder.identity];
    return name === this.#name && !!ours && !!theirs && isSameFile(ours, theirs);
  }

  add(folder: TargetFolder, name: Bytes, digest: string): void {
    let path: string = name;
    for (let up: TargetFolder | undefined = folder; up && up !== this.#root; up = up.parent) {
      if (up.name !== HERE) path = `${up.name}/${path}`;
    }
    this.#lines += manifestLine(digest, path as Bytes);
    if (this.#lines.length >= CHUNK_SIZE) this.#write();
  }

  /** The copy goes on when the manifest cannot be written. The error waits for `save`. */
  #write(): void {
    try {
      if (!this.#error) writeAt(this.#draft.file, toBuffer(this.#lines as Bytes), this.#size);
    } catch (error) {
      this.#error = error;
    }
    this.#size += this.#lines.length;
    this.#lines = "";
  }

  async save(folders: Folders): Promise<void> {
    try {
      this.#write();
      if (this.#error) throw this.#error;
      await this.#draft.publish(true);
      await folders.flush(this.#folder);
    } catch (error) {
      this.#run.fail(failureAt(this.#path, error));
    }
  }

  close(): void {
    this.#draft.close();
  }
}

// The list of a copy's regular files with their SHA-256, in the format of GNU sha256sum.

import { type Bytes, toBuffer } from "../system/bytes.ts";
import { CHUNK_SIZE } from "../system/copy-system.ts";
import { writeAt } from "../system/descriptor-io.ts";
import { InputError } from "../system/errors.ts";
import { endsWithSeparator, HERE, splitPath } from "../system/paths.ts";
import { quote } from "../system/quote.ts";
import { FileType, isSameFile } from "../system/stat.ts";
import { Access, type System, WORKING_DIRECTORY } from "../system/system.ts";
import { type OpenFile, readerOf } from "./contents.ts";
import { liesIn, locate, splitLocation, statOf } from "./copy-operands.ts";
import type { Run } from "./copy-run.ts";
import { failingAt, failureAt, ignoringSystemErrors } from "./failures.ts";
import { checkName } from "./name-collisions.ts";
import { updates } from "./request.ts";
import type { Directories, TargetDirectory } from "./target-directories.ts";
import { removeLeftovers, TempFile } from "./temp-file.ts";

const OWNER_WRITES = 0o200;
const ESCAPES: Readonly<Record<string, string>> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r" };

function manifestLine(digest: string, path: Bytes): Bytes {
  const escaped = path.replace(/[\\\n\r]/g, (character) => ESCAPES[character] ?? character);
  // To sha256sum, "-" is its standard input.
  return `${escaped === path ? "" : "\\"}${digest}  ${path === "-" ? "./-" : escaped}\n` as Bytes;
}

/** Saving the manifest replaces the entry at its path, so that must not be something like /dev/stdout. */
export function checkManifestPath({ system, sources, request }: Run, path: Bytes): void {
  checkName(splitPath(path).name, () => path);
  const there = statOf(system, path, false);
  if (path === "" || endsWithSeparator(path) || (there && there.type !== FileType.File)) {
    throw new InputError(`the manifest must be a regular file, and ${quote(path)} is not`);
  }
  if (!there || there.size === 0) return;
  const isInSource =
    sources.has(there) || liesIn(system, splitPath(path).directory || HERE, (up) => sources.has(up));
  if ((!isInSource && request.existing === "replace") || holdsManifest(system, path)) return;
  const problem = isInSource ? "is part of the source" : "is not a manifest; -f allows that";
  throw new InputError(`the manifest would replace ${quote(path)}, which ${problem}`);
}

export function startsAsManifest({ file, path }: Pick<OpenFile, "file" | "path">): boolean {
  return /^\\?[0-9a-f]{64} [ *]/.test(readerOf(file, path)(Buffer.alloc(80), 0).toString("latin1"));
}

function holdsManifest(system: System, path: Bytes): boolean {
  const file = failingAt(path, () => system.openFile(WORKING_DIRECTORY, path, false));
  try {
    return startsAsManifest({ file, path });
  } finally {
    system.closeFile(file);
  }
}

export class Manifest {
  /** The directory that the paths start from. */
  #root: TargetDirectory;
  readonly #run: Run;
  readonly #directories: Directories;
  readonly #path: Bytes;
  readonly #directory: TargetDirectory;
  readonly #name: Bytes;
  readonly #tempFile: TempFile;
  #lines = "";
  #size = 0;
  #error: unknown;

  static async start(
    run: Run,
    directories: Directories,
    path: Bytes,
    root: TargetDirectory,
  ): Promise<Manifest> {
    const { base, name } = splitLocation(locate(run.system, path));
    try {
      const directory = await directories.openBase(base);
      const at = directories.handleOf(directory);
      if (updates(run.request)) await removeLeftovers(run, at);
      return new Manifest(
        run,
        directories,
        path,
        directory,
        name,
        new TempFile(run, { at, name }, 0o666),
        root,
      );
    } catch (error) {
      throw failureAt(path, error);
    }
  }

  private constructor(
    run: Run,
    directories: Directories,
    path: Bytes,
    directory: TargetDirectory,
    name: Bytes,
    tempFile: TempFile,
    root: TargetDirectory,
  ) {
    this.#root = root;
    this.#run = run;
    this.#directories = directories;
    this.#path = path;
    this.#directory = directory;
    this.#name = name;
    this.#tempFile = tempFile;
  }

  /** If the only source is a directory, paths are relative to its copy. */
  offerRoot(directory: TargetDirectory | undefined): void {
    if (directory && this.#run.request.query.roots.length === 1) this.#root = directory;
  }

  /** Whether the manifest itself will be saved under this name. */
  claims(directory: TargetDirectory, name: Bytes): boolean {
    const [ours, theirs] = [this.#directory.identity, directory.identity];
    return name === this.#name && !!ours && !!theirs && isSameFile(ours, theirs);
  }

  add(directory: TargetDirectory, name: Bytes, digest: string): void {
    let path: string = name;
    for (let up: TargetDirectory | undefined = directory; up && up !== this.#root; up = up.parent) {
      if (up.name !== HERE) path = `${up.name}/${path}`;
    }
    this.#lines += manifestLine(digest, path as Bytes);
    if (this.#lines.length >= CHUNK_SIZE) this.#write();
  }

  /** The copy goes on when the manifest cannot be written. The error waits for `save`. */
  #write(): void {
    try {
      if (!this.#error) writeAt(this.#tempFile.file, toBuffer(this.#lines as Bytes), this.#size);
    } catch (error) {
      this.#error = error;
    }
    this.#size += this.#lines.length;
    this.#lines = "";
  }

  async save(): Promise<void> {
    try {
      this.#write();
      if (this.#error) throw this.#error;
      const restoreMode = this.#allowWriting();
      await this.#tempFile.publish(true).finally(restoreMode);
      await this.#directories.flush(this.#directory);
    } catch (error) {
      this.#run.fail(failureAt(this.#path, error));
    }
  }

  close(): void {
    let restoreMode: (() => void) | undefined;
    ignoringSystemErrors(() => {
      restoreMode = this.#tempFile.hasTemporaryName ? this.#allowWriting() : undefined;
    });
    this.#tempFile.close();
    if (restoreMode) ignoringSystemErrors(restoreMode);
  }

  /** The manifest's directory may be part of the copy, and have been given a read-only mode by now. */
  #allowWriting(): (() => void) | undefined {
    const { system, writer } = this.#run;
    const handle = this.#directories.handleOf(this.#directory);
    const mode = system.statDirectory(handle).mode & 0o7777;
    if (mode & OWNER_WRITES || system.mayAccess(handle, HERE, Access.Write)) return undefined;
    writer.setDirectoryMode(handle, mode | OWNER_WRITES);
    return () => writer.setDirectoryMode(handle, mode);
  }
}

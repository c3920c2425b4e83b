// Copies, compares and hashes the contents of open files, a part at a time with pauses between.
import type { Bytes } from "../system/bytes.ts";
import { CHUNK_SIZE, type Transfer } from "../system/copy-system.ts";
import { readAt } from "../system/descriptor-io.ts";
import { SystemError } from "../system/errors.ts";
import type { Stat } from "../system/stat.ts";
import type { Run } from "./copy-run.ts";
import { failingAt, failureAt } from "./failures.ts";

const PART_SIZE = 2 * 1024 * 1024;
const BUFFER_CHUNKS = 16;

export interface OpenFile {
  readonly file: number;
  readonly path: Bytes;
  readonly stat: Stat;
}

/** Gives the bytes at an offset, and none at the end. The next call reuses the buffer. */
export type Reader = (into: Buffer, offset: number) => Buffer;

export function readerOf(file: number, path: Bytes): Reader {
  return (into, offset) => failingAt(path, () => readAt(file, into, offset));
}

export function readerOfBytes(bytes: Buffer): Reader {
  return (into, offset) => bytes.subarray(offset, offset + into.length);
}

export class Contents {
  readonly #run: Run;
  #memory: Buffer | undefined;
  /** The source devices from which cloning has failed. */
  readonly #unclonable = new Set<unknown>();

  constructor(run: Run) {
    this.#run = run;
  }

  get #buffer(): Buffer {
    this.#memory ??= Buffer.allocUnsafeSlow(
      CHUNK_SIZE * Math.min(BUFFER_CHUNKS, this.#run.request.maxChunks),
    );
    return this.#memory;
  }

  /** Gives the size of the copy. */
  async copy({ file: from, path, stat }: OpenFile, to: number): Promise<number> {
    const run = this.#run;
    if (this.#cloned(from, to, stat)) return Number(stat.size);
    const transfer: Transfer = {
      from,
      to,
      sparse: stat.isSparse,
      inKernel: run.request.reflink !== "never",
      offset: 0,
      ended: false,
    };
    const before = run.progress.doneBytes;
    try {
      while (!transfer.ended) {
        run.writer.copyPart(transfer, PART_SIZE);
        run.progress.doneBytes = before + Math.min(transfer.offset, Number(stat.size));
        if (run.pauseIsDue) await run.pause();
      }
    } catch (error) {
      throw error instanceof SystemError && error.operation === "read" ? failureAt(path, error) : error;
    } finally {
      // The caller counts the whole file, however it ends.
      run.progress.doneBytes = before;
    }
    return transfer.offset;
  }

  #cloned(from: number, to: number, { device }: Stat): boolean {
    const { reflink } = this.#run.request;
    if (reflink === "never" || this.#unclonable.has(device)) return false;
    try {
      this.#run.writer.clone(from, to);
      return true;
    } catch (error) {
      if (reflink === "always" || !(error instanceof SystemError)) throw error;
      this.#unclonable.add(device);
      return false;
    }
  }

  async areEqual(first: Reader, second: Reader): Promise<boolean> {
    const half = this.#buffer.length / 2;
    const [left, right] = [this.#buffer.subarray(0, half), this.#buffer.subarray(half)];
    for (let offset = 0; ; offset += half) {
      const part = first(left, offset);
      if (!part.equals(second(right, offset))) return false;
      if (part.length < half) return true;
      if (this.#run.pauseIsDue) await this.#run.pause();
    }
  }

  async sha256(read: Reader): Promise<string> {
    const hash = (require("node:crypto") as typeof import("node:crypto")).createHash("sha256");
    for (let offset = 0; ; offset += this.#buffer.length) {
      const part = read(this.#buffer, offset);
      hash.update(part);
      if (part.length < this.#buffer.length) return hash.digest("hex");
      if (this.#run.pauseIsDue) await this.#run.pause();
    }
  }
}

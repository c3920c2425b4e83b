import { writeSync } from "node:fs";
import { type Bytes, NO_BYTES, toBytes } from "../system/bytes.ts";
import { sleep, writeToConsole } from "../system/descriptor-io.ts";
import type { SystemError } from "../system/errors.ts";
import { fromNodeError } from "../system/node-errors.ts";
import { ON_WINDOWS } from "../system/platform.ts";
import type { Whole } from "../system/stat.ts";

/** A pipe's capacity. */
const BUFFER_SIZE = 64 * 1024;
/** Up to this length a loop copies a string faster than a call into Node does. */
const SHORT_TEXT = 48;
const LONGEST_NAP_MILLIS = 16;

/** Output could not be written. It ends the run, since results would be lost. */
export class WriteError extends Error {
  override name = "WriteError";
  readonly code: string;

  constructor(destination: string, cause: SystemError) {
    super(`cannot write to ${destination}: ${cause.message}`);
    // On Windows Node may report a closed pipe as the end of a file.
    this.code = cause.code === "EOF" ? "EPIPE" : cause.code;
  }
}

/** Buffered output to a descriptor. Writes block, so a slow reader holds the search up and nothing piles up. */
export class Writer {
  readonly descriptor: number;
  /** Names must be escaped before they are written here. */
  readonly isTerminal: boolean;
  /** Runs at each flush, before anything is sent. */
  beforeFlush: (() => void) | undefined = undefined;
  private readonly destination: string;
  private readonly buffer = Buffer.allocUnsafeSlow(BUFFER_SIZE);
  private length = 0;
  /** The last prefix that `writePath` wrote, and where it still stands in the buffer. */
  private prefix = NO_BYTES;
  private prefixStart = 0;

  /** `destination` names it in messages. */
  constructor(descriptor: number, destination: string, isTerminal: boolean) {
    this.descriptor = descriptor;
    this.destination = destination;
    this.isTerminal = isTerminal;
  }

  get isEmpty(): boolean {
    return this.length === 0;
  }

  writeByte(byte: number): void {
    if (this.length === BUFFER_SIZE) this.flush();
    this.buffer[this.length++] = byte;
  }

  write(bytes: Bytes): void {
    this.writeRange(bytes, 0, bytes.length);
  }

  /** Writes ordinary text as UTF-8. */
  writeText(text: string): void {
    this.write(toBytes(text));
  }

  /** Writes an integer in decimal, without allocating a string in the common case. */
  writeWhole(value: Whole): void {
    if (typeof value !== "number" || value < 0 || value > 0x7fffffff) {
      this.write(String(value) as Bytes);
      return;
    }
    let digits = 1;
    for (let bound = 10; value >= bound; bound *= 10) digits++;
    if (digits > BUFFER_SIZE - this.length) this.flush();
    let at = this.length + digits;
    this.length = at;
    for (let rest = value | 0; digits > 0; digits--, rest = (rest / 10) | 0)
      this.buffer[--at] = 0x30 + (rest % 10);
  }

  writeRange(text: Bytes, start: number, end: number): void {
    const { buffer } = this;
    if (end - start > BUFFER_SIZE - this.length) this.flush();
    if (end - start <= SHORT_TEXT) {
      let { length } = this;
      for (let at = start; at < end; at++) buffer[length++] = text.charCodeAt(at);
      this.length = length;
    } else if (end - start <= BUFFER_SIZE) {
      this.length += buffer.write(text.slice(start, end), this.length, "latin1");
    } else this.writeBuffer(Buffer.from(text.slice(start, end), "latin1"));
  }

  /** Writes `prefix` and a range of `text`. It is quick when the prefix is the same as last time. */
  writePath(prefix: Bytes, text: Bytes, start: number, end: number): void {
    const size = prefix.length;
    if (size > BUFFER_SIZE - this.length) this.flush();
    if (prefix === this.prefix) {
      this.buffer.copyWithin(this.length, this.prefixStart, this.prefixStart + size);
      this.length += size;
    } else {
      this.write(prefix);
      this.prefix = size <= BUFFER_SIZE ? prefix : NO_BYTES;
      this.prefixStart = this.length - this.prefix.length;
    }
    this.writeRange(text, start, end);
  }

  writeBuffer(data: Uint8Array): void {
    this.flush();
    this.send(data, data.length);
  }

  flush(): void {
    this.beforeFlush?.();
    const { length } = this;
    this.length = 0;
    this.prefix = NO_BYTES;
    this.send(this.buffer, length);
  }

  protected send(data: Uint8Array, length: number): void {
    if (ON_WINDOWS && this.isTerminal) {
      const failure = length > 0 ? writeToConsole(this.descriptor, data.subarray(0, length)) : undefined;
      if (failure) throw new WriteError(this.destination, failure);
      return;
    }
    for (let sent = 0, nap = 0.1; sent < length; ) {
      try {
        sent += writeSync(this.descriptor, data, sent, length - sent);
        nap = 0.1;
      } catch (error) {
        const failure = fromNodeError(error, "write");
        if (failure.code !== "EAGAIN" && failure.code !== "EINTR")
          throw new WriteError(this.destination, failure);
        // Another process left the stream non-blocking, and Node has no way to wait for it but the event loop.
        sleep(nap);
        nap = Math.min(2 * nap, LONGEST_NAP_MILLIS);
      }
    }
  }
}

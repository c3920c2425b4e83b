import type { Bytes } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";

export function damaged(): InputError {
  return new InputError("The file is damaged");
}

/** Reads git's binary formats field by field. Reading past the end throws an InputError. */
export class ByteReader {
  readonly data: Buffer;
  position: number;

  constructor(data: Buffer, position = 0) {
    this.data = data;
    this.position = position;
  }

  get isAtEnd(): boolean {
    return this.position >= this.data.length;
  }

  /** Gives the position of what it skipped. */
  skip(length: number): number {
    const start = this.position;
    if (start + length > this.data.length) throw damaged();
    this.position += length;
    return start;
  }

  /** Big-endian, of at most 6 bytes. */
  integer(length: number): number {
    let value = 0;
    for (let at = this.skip(length); at < this.position; at++)
      value = value * 256 + (this.data[at] as number);
    return value;
  }

  /** The "offset encoding" of gitformat-pack(5): seven bits a byte, the highest first. */
  varint(): number {
    for (let value = -1; ; ) {
      const byte = this.integer(1);
      value = (value + 1) * 128 + (byte & 0x7f);
      if (byte < 0x80) return value;
    }
  }

  /** The "size encoding" of gitformat-pack(5): seven bits a byte, the lowest first. */
  size(): number {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = this.integer(1);
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
  }

  bytes(length: number): Buffer {
    return this.data.subarray(this.skip(length), this.position);
  }

  text(length: number): Bytes {
    return this.data.toString("latin1", this.skip(length), this.position) as Bytes;
  }

  /** The text before the next `terminator`, which is skipped. */
  textUntil(terminator: number): Bytes {
    const end = this.data.indexOf(terminator, this.position);
    if (end < 0) throw damaged();
    return this.data.toString("latin1", this.skip(end + 1 - this.position), end) as Bytes;
  }
}

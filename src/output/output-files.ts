import { closeSync, fstatSync, openSync } from "node:fs";
import { type Bytes, toBuffer } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { fromNodeError } from "../system/node-errors.ts";
import { quote } from "../system/quote.ts";
import type { System } from "../system/system.ts";
import { WriteError, Writer } from "./writer.ts";

export interface StandardStreams {
  readonly system: Pick<System, "isTerminal">;
  readonly stdout: Writer;
  readonly stderr: Writer;
}

function identify(descriptor: number): string {
  const { dev, ino } = fstatSync(descriptor, { bigint: true });
  return `${dev}:${ino}`;
}

/** The files that actions write to. One file has one writer, by whatever paths it is named. */
export class OutputFiles {
  private readonly system: StandardStreams["system"];
  private readonly byPath: Map<string, Writer>;
  private readonly byIdentity: Map<string, Writer>;
  private readonly opened = new Map<Bytes, Writer>();
  private readonly onOpen: (writer: Writer) => void;

  constructor({ system, stdout, stderr }: StandardStreams, onOpen: (writer: Writer) => void) {
    // Opened anew, these would empty a log that the shell is appending to.
    this.byPath = new Map([
      ["/dev/stdout", stdout],
      ["/dev/stderr", stderr],
    ]);
    this.byIdentity = new Map([stderr, stdout].map((writer) => [identify(writer.descriptor), writer]));
    this.system = system;
    this.onOpen = onOpen;
    onOpen(stderr);
  }

  /** Creates or empties the file, the first time that it is asked for. */
  open(path: Bytes): Writer {
    const writer = this.byPath.get(path) ?? this.openAnew(path);
    this.byPath.set(path, writer);
    return writer;
  }

  /** A network file system may tell of a failed write only now. */
  close(): void {
    for (const [path, writer] of this.opened) {
      writer.flush();
      try {
        closeSync(writer.descriptor);
      } catch (error) {
        throw new WriteError(quote(path), fromNodeError(error, "close"));
      }
    }
  }

  private openAnew(path: Bytes): Writer {
    let descriptor: number;
    try {
      descriptor = openSync(toBuffer(path), "w");
    } catch (error) {
      throw new InputError(`cannot write to ${quote(path)}: ${fromNodeError(error, "open").message}`);
    }
    const identity = identify(descriptor);
    const shared = this.byIdentity.get(identity);
    if (shared !== undefined) {
      closeSync(descriptor);
      return shared;
    }
    const writer = new Writer(descriptor, quote(path), this.system.isTerminal(descriptor));
    this.byIdentity.set(identity, writer);
    this.opened.set(path, writer);
    this.onOpen(writer);
    return writer;
  }
}

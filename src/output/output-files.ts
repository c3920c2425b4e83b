import { closeSync, constants, fstatSync, ftruncateSync, openSync } from "node:fs";
import type { Bytes } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { fromNodeError } from "../system/node-errors.ts";
import { nodePath } from "../system/paths.ts";
import { ON_WINDOWS } from "../system/platform.ts";
import { quote } from "../system/quote.ts";
import type { System } from "../system/system.ts";
import { WriteError, Writer } from "./writer.ts";

/** Given the plain name NUL, Node would make a file of that name. */
const WINDOWS_NULL = "\\\\.\\nul";

export interface StandardStreams {
  readonly system: Pick<System, "isTerminal">;
  readonly stdout: Writer;
  readonly stderr: Writer;
}

function writing(path: Bytes, operation: string, call: () => void): void {
  try {
    call();
  } catch (error) {
    throw new WriteError(quote(path), fromNodeError(error, operation));
  }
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
    // These cannot be opened anew when they are sockets, or belong to another user.
    this.byPath = new Map([
      ["/dev/stdout", stdout],
      ["/dev/stderr", stderr],
    ]);
    this.byIdentity = new Map([stderr, stdout].map((writer) => [identify(writer.descriptor), writer]));
    this.system = system;
    this.onOpen = onOpen;
    onOpen(stderr);
  }

  /** Creates the file if need be. It is truncated only later, since the command line may still be rejected. */
  open(path: Bytes): Writer {
    const writer = this.byPath.get(path) ?? this.openAnew(path);
    this.byPath.set(path, writer);
    return writer;
  }

  empty(path: Bytes): void {
    const writer = this.opened.get(path);
    if (writer === undefined || !fstatSync(writer.descriptor).isFile()) return;
    writing(path, "truncate", () => ftruncateSync(writer.descriptor));
  }

  /** A network file system may report a failed write only on close. */
  close(): void {
    for (const [path, writer] of this.opened) {
      writer.flush();
      writing(path, "close", () => closeSync(writer.descriptor));
    }
  }

  private openAnew(path: Bytes): Writer {
    let descriptor: number;
    try {
      descriptor = openSync(
        ON_WINDOWS && /^(nul|\/dev\/null)$/i.test(path) ? WINDOWS_NULL : nodePath(path),
        constants.O_WRONLY | constants.O_CREAT,
      );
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

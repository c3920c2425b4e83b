// In a dry run, what an action would write to a file becomes shell commands that write it.

import type { Bytes } from "../system/bytes.ts";
import { octalEscape, shellQuote } from "../system/quote.ts";
import type { Entry } from "../traversal/entry.ts";
import type { StandardStreams } from "./output-files.ts";
import { Writer } from "./writer.ts";

/** With this much data, a command fits in one argument even where printf is a program. */
const BYTES_PER_COMMAND = 16 * 1024;
const ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\t": "\\t", "\\": "\\\\", "%": "%%" };

/** The data is printf's format, since no argument can hold a NUL. */
function asFormat(data: string): Bytes {
  const escaped = data.replace(/^-|[%\\']|[^ -~]/g, (byte) => ESCAPES[byte] ?? octalEscape(byte));
  return `'${escaped}'` as Bytes;
}

class ScriptWriter extends Writer {
  private readonly path: Bytes;
  private readonly script: Writer;

  constructor(path: Bytes, script: Writer) {
    super(-1, "", false);
    this.path = path;
    this.script = script;
  }

  protected override send(data: Uint8Array, length: number): void {
    const whole = Buffer.from(data.buffer, data.byteOffset, length);
    for (let start = 0; start < length; start += BYTES_PER_COMMAND) {
      const format = asFormat(whole.toString("latin1", start, Math.min(length, start + BYTES_PER_COMMAND)));
      this.script.write(`printf ${format} >> ${shellQuote(this.path)}\n` as Bytes);
    }
  }
}

/** Takes the place of OutputFiles. */
export class ScriptFiles {
  private readonly script: Writer;
  private readonly streams: Map<string, Writer>;
  private readonly toEmpty = new Set<Bytes>();

  constructor({ stdout, stderr }: StandardStreams, onOpen: (writer: Writer) => void) {
    this.script = stdout;
    this.streams = new Map([
      ["/dev/stdout", stdout],
      ["/dev/stderr", stderr],
    ]);
    onOpen(stderr);
  }

  /** The commands follow each action at once, so that the script does things in the search's order. */
  printing(path: Bytes, compile: (out: Writer) => (entry: Entry) => boolean): (entry: Entry) => boolean {
    const stream = this.streams.get(path);
    if (stream !== undefined) return compile(stream);
    this.toEmpty.add(path);
    const writer = new ScriptWriter(path, this.script);
    const print = compile(writer);
    return (entry) => {
      const answer = print(entry);
      writer.flush();
      return answer;
    };
  }

  empty(path: Bytes): void {
    if (this.toEmpty.delete(path)) this.script.write(`printf '' > ${shellQuote(path)}\n` as Bytes);
  }
}

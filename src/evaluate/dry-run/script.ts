// The output of a dry run. It is buffered until the search ends: a refused dry run must print no commands,
// and a shell that ran the first lines early would change the tree under the search.
import { inDirectory, printfCommand } from "../../exec/dry-run.ts";
import { Writer } from "../../output/writer.ts";
import type { Bytes } from "../../system/bytes.ts";

/** Limits the data in one printf, so that it fits in an argument even where printf is not a built-in. */
const BYTES_PER_COMMAND = 16 * 1024;

export interface Step {
  readonly command: Bytes;
  /** The steps that run only if the command succeeds. */
  readonly guarded: Step[];
}

/** Passes what is written to a function, at each flush. */
export class CapturingWriter extends Writer {
  private readonly take: (data: Bytes) => void;

  constructor(isTerminal: boolean, take: (data: Bytes) => void, descriptor = -1) {
    super(descriptor, "", isTerminal);
    this.take = take;
  }

  protected override send(data: Uint8Array, length: number): void {
    const whole = Buffer.from(data.buffer, data.byteOffset, length);
    for (let start = 0; start < length; start += BYTES_PER_COMMAND)
      this.take(whole.toString("latin1", start, Math.min(length, start + BYTES_PER_COMMAND)) as Bytes);
  }
}

function textOf({ command, guarded }: Step): Bytes {
  const rest = guarded.map(textOf);
  if (rest.length <= 1) return [command, ...rest].join(" && ") as Bytes;
  return `${command} && { ${rest.join("; ")}; }` as Bytes;
}

export class Script {
  /** Stands in for standard output. */
  readonly stdout: Writer;
  last: Step | undefined = undefined;
  /** Whether printed text is wrapped in a printf command. It must be if a shell may run the output. */
  quotesOutput = false;
  private readonly lines: (Step | Bytes)[] = [];
  private guard: Step | undefined = undefined;

  constructor({ isTerminal, descriptor }: Writer) {
    const print = (data: Bytes): unknown =>
      this.guard ? this.add(printfCommand(data)) : this.lines.push(data);
    this.stdout = new CapturingWriter(isTerminal, print, descriptor);
  }

  add(command: Bytes): void {
    this.last = { command, guarded: [] };
    (this.guard?.guarded ?? this.lines).push(this.last);
  }

  /** If `write` succeeds, `command` takes the place of the steps that it added. */
  abbreviate(command: Bytes, write: () => boolean): boolean {
    const steps = this.guard?.guarded ?? this.lines;
    const before = steps.length;
    if (!write()) return false;
    if (steps.splice(before).length > 0) this.add(command);
    return true;
  }

  /** What `write` adds or prints depends on the success of `guard`, if there is one. */
  under<Result>(guard: Step | undefined, write: () => Result): Result {
    this.stdout.flush();
    this.guard = guard;
    try {
      return write();
    } finally {
      this.stdout.flush();
      this.guard = undefined;
    }
  }

  /** The commands are to run in `directory`, if there is one. */
  writeTo(out: Writer, directory: Bytes | undefined): void {
    this.stdout.flush();
    for (const line of this.lines) {
      if (typeof line === "string")
        out.write(this.quotesOutput ? (`${printfCommand(line)}\n` as Bytes) : line);
      else
        out.write(
          `${directory === undefined ? textOf(line) : inDirectory(directory, textOf(line))}\n` as Bytes,
        );
    }
  }
}

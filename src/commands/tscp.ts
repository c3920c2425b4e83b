import { runCopy } from "../copy/copy-all.ts";
import type { Host } from "../primaries/host.ts";
import { type CommandLine, parseTscpCommand, requestFor } from "../syntax/tscp/command-line.ts";
import { tscpHelp } from "../syntax/tscp/help.ts";
import { openSystem } from "../system/backend.ts";
import { fillChunks } from "../template/brace-template.ts";
import { splitAssignment } from "../template/data.ts";
import { commandHost } from "./command-host.ts";
import { processArguments } from "./process-arguments.ts";
import { runCommand, runInvocation } from "./run-command.ts";
import { Display } from "./tscp-display.ts";
import { chunksOf, readData, STANDARD_INPUT } from "./tscp-input.ts";

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

export function main(): void {
  start().then(
    (status) => runCommand("tscp", () => status),
    (error) =>
      runCommand("tscp", () => {
        throw error;
      }),
  );
}

async function start(): Promise<number> {
  const host = commandHost("tscp", openSystem());
  const line = parseTscpCommand(processArguments());
  const { task } = line.settings;
  try {
    if (task === "copy") return await copy(line, host);
    return task === "fill" ? fill(line, host) : runInvocation({ kind: task }, "tscp", tscpHelp, host);
  } finally {
    host.stdout.flush();
  }
}

function fill({ settings, operands }: CommandLine, { stdout }: Host): number {
  const values = { ...readData(settings.data), ...Object.fromEntries(operands.map(splitAssignment)) };
  for (const chunk of fillChunks(chunksOf(STANDARD_INPUT), values)) stdout.writeBuffer(chunk);
  return 0;
}

async function copy(line: CommandLine, host: Host): Promise<number> {
  const { settings } = line;
  const request = requestFor(line, settings.data.length > 0 ? readData(settings.data) : undefined, host);
  const display = new Display(host, settings);
  const controller = new AbortController();
  // The first signal lets the copy remove its temporary file. A second one kills the process.
  const interrupt = (signal: NodeJS.Signals): void => controller.abort(signal);
  for (const signal of SIGNALS) process.once(signal, interrupt);
  const counts = await runCopy(host, request, display.observer(controller.signal)).finally(() =>
    display.eraseBar(),
  );
  host.stdout.flush();
  // A signal that came since the last pause is delivered in the next turn of the event loop.
  await new Promise(setImmediate);
  if (controller.signal.aborted) {
    process.kill(process.pid, controller.signal.reason);
    return 1;
  }
  display.summarize(counts);
  return display.errors > 0 ? 1 : 0;
}

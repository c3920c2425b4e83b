// Which of the package's addons suits this process. scripts/addon.mjs gives them the same names.
import { existsSync, openSync } from "node:fs";
import { closeQuietly, readSome } from "./descriptor-io.ts";

const MUSL_LOADER = "/ld-musl-";
/** An executable names its dynamic loader right after its headers. */
const HEAD_SIZE = 4096;

function headOfExecutable(): Buffer {
  const head = Buffer.alloc(HEAD_SIZE);
  const executable = openSync(process.execPath, "r");
  try {
    for (let length = 0, count = 1; count > 0 && length < HEAD_SIZE; length += count)
      count = readSome(executable, head, length);
  } finally {
    closeQuietly(executable);
  }
  return head;
}

/** musl would load the addon for glibc too, and misread its structures, so trying each in turn is no test. */
function runsOnMusl(): boolean {
  // Spares nearly every glibc system the read.
  if (!existsSync(`/lib${MUSL_LOADER}${process.arch === "arm64" ? "aarch64" : "x86_64"}.so.1`)) return false;
  try {
    return headOfExecutable().includes(MUSL_LOADER);
  } catch {
    // Without /proc Node does not know its own path. Making a report is slow, but needs no file.
    const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
    return header.glibcVersionRuntime === undefined;
  }
}

export function addonName(): string {
  const { platform, arch } = process;
  return `${platform}-${arch}${platform === "linux" && runsOnMusl() ? "-musl" : ""}.node`;
}

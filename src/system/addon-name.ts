// Which of the package's addons suits this process. scripts/addon.mjs gives them the same names.
import { closeSync, existsSync, openSync, readSync } from "node:fs";

const MUSL_LOADER = "/ld-musl-";
/** An executable names its dynamic loader right after its headers. */
const HEAD_SIZE = 4096;

/** musl would load the addon for glibc too, and misread its structures, so trying each in turn is no test. */
function runsOnMusl(): boolean {
  // Spares nearly every glibc system the read.
  if (!existsSync(`/lib${MUSL_LOADER}${process.arch === "arm64" ? "aarch64" : "x86_64"}.so.1`)) return false;
  const head = Buffer.alloc(HEAD_SIZE);
  const executable = openSync(process.execPath, "r");
  try {
    readSync(executable, head);
  } finally {
    closeSync(executable);
  }
  return head.includes(MUSL_LOADER);
}

export function addonName(): string {
  const { platform, arch } = process;
  return `${platform}-${arch}${platform === "linux" && runsOnMusl() ? "-musl" : ""}.node`;
}

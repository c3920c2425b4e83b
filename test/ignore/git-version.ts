import { spawnSync } from "node:child_process";
import { needs, underWine } from "../support/index.ts";

let installed: string | undefined;

export function hasGit(version: string): boolean {
  installed ??=
    /\d+\.\d+/.exec(spawnSync("git", ["--version"], { encoding: "utf8" }).stdout ?? "")?.[0] ?? "0";
  return installed.localeCompare(version, "en", { numeric: true }) >= 0;
}

/** As `needs`, for a form of repository that only this version of git or a later one can write. */
export function needsGit(version = "2.39"): void {
  needs("git");
  if (!underWine && !hasGit(version)) needs(`git ${version} or later`);
}

// Where git and fd keep their configuration on each system.

import { existsSync } from "node:fs";
import type { Bytes } from "../system/bytes.ts";
import { isAbsolute, joinPath, nodePath, parentOf, withSlashes } from "../system/paths.ts";
import { ON_WINDOWS } from "../system/platform.ts";

export type Variables = (name: string) => Bytes | undefined;

function exists(path: Bytes): boolean {
  return existsSync(nodePath(path));
}

/** Git for Windows falls back on the home drive if that is there, unless it is the system's own directory. */
export function homeOf(variables: Variables): Bytes | undefined {
  const home = variables("HOME") || undefined;
  if (!ON_WINDOWS) return home;
  const [drive, path] = [variables("HOMEDRIVE"), variables("HOMEPATH")];
  const onDrive = drive && path && !/\\system32\\?$/i.test(path) ? ((drive + path) as Bytes) : undefined;
  const found = home ?? (onDrive && exists(onDrive) ? onDrive : variables("USERPROFILE"));
  return found ? withSlashes(found) : undefined;
}

function userConfigPath(variables: Variables, path: string): Bytes | undefined {
  const chosen = variables("XDG_CONFIG_HOME");
  const home = homeOf(variables);
  return chosen ? joinPath(chosen, path) : home && joinPath(home, `.config/${path}`);
}

function inAppData(variables: Variables, path: string): Bytes | undefined {
  const directory = ON_WINDOWS && !variables("XDG_CONFIG_HOME") ? variables("APPDATA") : undefined;
  return directory ? joinPath(withSlashes(directory), path) : undefined;
}

/** The user's `config` or `ignore`. Git for Windows prefers the one in %APPDATA% if it exists. */
export function gitUserPath(variables: Variables, name: string): Bytes | undefined {
  const preferred = inAppData(variables, `Git/${name}`);
  return preferred && exists(preferred) ? preferred : userConfigPath(variables, `git/${name}`);
}

export function fdIgnorePath(variables: Variables): Bytes | undefined {
  return inAppData(variables, "fd/ignore") ?? userConfigPath(variables, "fd/ignore");
}

/** Git for Windows keeps it in `etc`, one or two levels above the git.exe that PATH leads to. */
export function systemConfigPath(variables: Variables): Bytes | undefined {
  if (!ON_WINDOWS) return "/etc/gitconfig" as Bytes;
  const entries = (variables("PATH") ?? "").replaceAll('"', "").split(";") as Bytes[];
  const bin = entries.find((entry) => isAbsolute(entry) && exists(joinPath(entry, "git.exe")));
  const programs = variables("ProgramFiles");
  const installations = [
    bin && parentOf(bin),
    bin && parentOf(parentOf(bin)),
    programs && joinPath(programs, "Git"),
  ];
  return installations
    .flatMap((top) => (top ? joinPath(withSlashes(top), "etc/gitconfig") : []))
    .find(exists);
}

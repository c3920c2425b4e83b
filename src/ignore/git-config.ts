// The few settings of git's that bear on ignoring, from the places and in the order of git-config(1).

import { posix } from "node:path";
import { type Bytes, NO_BYTES } from "../system/bytes.ts";
import { joinPath, resolvePath } from "../system/paths.ts";
import { isTrue, parseConfig, parseConfigParameters, type Setting } from "./config-syntax.ts";
import { type Disk, malformed } from "./disk.ts";
import { matchesPath } from "./wildmatch.ts";

/** Git's own limit, which also ends a circle of includes. */
const DEEPEST_INCLUDE = 10;
const MOST_INCLUDES = 1000;
const MOST_SETTINGS_IN_ENVIRONMENT = 10_000;

export type Variables = (name: string) => Bytes | undefined;

/** Where a repository keeps its data. A linked worktree has its own folder, and shares another. */
export interface GitFolders {
  readonly own: Bytes;
  readonly shared: Bytes;
}

export interface GitSettings {
  /** May be relative, to the top of the work tree. */
  readonly excludesFile: Bytes | undefined;
  readonly ignoreCase: boolean;
  readonly hashSize: number;
}

/** A path below the user's folder for configuration. */
export function userConfigPath(variables: Variables, path: string): Bytes | undefined {
  const chosen = variables("XDG_CONFIG_HOME");
  const home = homeOf(variables);
  return chosen ? joinPath(chosen, path) : home && joinPath(home, `.config/${path}`);
}

function homeOf(variables: Variables): Bytes | undefined {
  return variables("HOME") || variables("USERPROFILE") || undefined;
}

export class GitConfig {
  private readonly disk: Disk;
  private readonly variables: Variables;
  /** The user's files are read once, however many repositories a walk meets. */
  private readonly parsed = new Map<Bytes, readonly Setting[]>();

  constructor(disk: Disk, variables: Variables) {
    this.disk = disk;
    this.variables = variables;
  }

  settingsFor(folders: GitFolders | undefined): GitSettings {
    const local = folders && joinPath(folders.shared, "config");
    const last = (settings: readonly Setting[], key: string): Setting | undefined =>
      settings.findLast((setting) => setting.key === key);
    const isOn = (setting: Setting | undefined): boolean => setting !== undefined && isTrue(setting.value);

    const format = local ? this.read(local) : [];
    const perWorktree = isOn(last(format, "extensions.worktreeconfig"));
    const worktree = perWorktree ? folders && joinPath(folders.own, "config.worktree") : undefined;
    const files = [...this.userFiles(), local, worktree].filter((file): file is Bytes => Boolean(file));
    const settings = this.gather(files, folders, undefined);
    for (const file of [local, worktree]) if (file) this.parsed.delete(file);

    const excludesFile = last(settings, "core.excludesfile")?.value;
    return {
      excludesFile:
        excludesFile === undefined
          ? userConfigPath(this.variables, "git/ignore")
          : this.expandHome(excludesFile),
      ignoreCase: isOn(last(settings, "core.ignorecase")),
      hashSize: last(format, "extensions.objectformat")?.value === "sha256" ? 32 : 20,
    };
  }

  private userFiles(): (Bytes | undefined)[] {
    const { variables } = this;
    const noSystem = isTrue(variables("GIT_CONFIG_NOSYSTEM") ?? "");
    const system = noSystem ? undefined : (variables("GIT_CONFIG_SYSTEM") ?? ("/etc/gitconfig" as Bytes));
    const global = variables("GIT_CONFIG_GLOBAL");
    if (global !== undefined) return [system, global];
    return [system, userConfigPath(variables, "git/config"), this.expandHome("~/.gitconfig" as Bytes)];
  }

  private environmentSettings(): Setting[] {
    const { variables } = this;
    const length = Math.min(Number(variables("GIT_CONFIG_COUNT")) || 0, MOST_SETTINGS_IN_ENVIRONMENT);
    const numbered = Array.from({ length }, (_, index) => ({
      key: variables(`GIT_CONFIG_KEY_${index}`)?.toLowerCase() ?? "",
      value: variables(`GIT_CONFIG_VALUE_${index}`),
    }));
    return [...numbered, ...parseConfigParameters(variables("GIT_CONFIG_PARAMETERS") ?? NO_BYTES)];
  }

  /** All settings in order, with includes in their places. Without `remotes`, they are found when needed. */
  private gather(
    files: readonly Bytes[],
    folders: GitFolders | undefined,
    remotes: Bytes[] | undefined,
  ): Setting[] {
    const gathered: Setting[] = [];
    let includesLeft = MOST_INCLUDES;
    let urls = remotes;
    const remoteUrls = (): Bytes[] => {
      urls ??= this.gather(files, folders, []).flatMap(({ key, value }) =>
        /^remote\..*\.url$/.test(key) && value ? [value] : [],
      );
      return urls;
    };
    const add = (settings: readonly Setting[], file: Bytes, depth: number): void => {
      for (const setting of settings) {
        gathered.push(setting);
        const include = /^include(?:if\.(.*))?\.path$/s.exec(setting.key);
        if (!include || !setting.value || includesLeft < 0) continue;
        if (include[1] !== undefined && !this.holds(include[1], file, folders, remoteUrls)) continue;
        const path = this.expandHome(setting.value);
        if (path === undefined) continue;
        if (depth === DEEPEST_INCLUDE || --includesLeft < 0) {
          includesLeft = -1;
          this.disk.report(file, malformed("Too many includes; do they form a circle?"));
          continue;
        }
        const included = resolvePath(posix.dirname(file) as Bytes, path);
        add(this.read(included), included, depth + 1);
      }
    };
    for (const file of files) add(this.read(file), file, 0);
    add(this.environmentSettings(), NO_BYTES, 0);
    return gathered;
  }

  /** Whether the condition of an `includeIf` in `file` holds. */
  private holds(
    condition: string,
    file: Bytes,
    folders: GitFolders | undefined,
    urls: () => Bytes[],
  ): boolean {
    const [, kind, operand = ""] =
      /^(gitdir|gitdir\/i|onbranch|hasconfig:remote\.\*\.url):(.*)$/s.exec(condition) ?? [];
    if (kind === undefined || folders === undefined) return false;
    if (kind.startsWith("hasconfig")) return urls().some((url) => matchesPath(operand, url, false));
    const pattern = operand.endsWith("/") ? `${operand}**` : operand;
    if (kind === "onbranch") {
      const branch = /^ref: *refs\/heads\/(\S+)/.exec(
        this.disk.readText(joinPath(folders.own, "HEAD")) ?? "",
      )?.[1];
      return branch !== undefined && matchesPath(pattern, branch as Bytes, false);
    }
    const real = (path: Bytes): Bytes => this.disk.resolveLinks(path);
    const literal = (path: string): string => path.replace(/[*?[\\]/g, "\\$&").replace(/\/$/, "");
    const home = homeOf(this.variables);
    let whole = resolvePath("**" as Bytes, pattern as Bytes) as string;
    if (pattern.startsWith("./")) whole = literal(posix.dirname(real(file))) + pattern.slice(1);
    else if (pattern.startsWith("~/") && home) whole = literal(real(home)) + pattern.slice(1);
    return [real(folders.own), folders.own].some((path) => matchesPath(whole, path, kind === "gitdir/i"));
  }

  private expandHome(path: Bytes): Bytes | undefined {
    const [, user, rest = ""] = /^~([^/]*)\/?(.*)$/s.exec(path) ?? [];
    if (user === undefined) return path || undefined;
    const home = user === "" ? homeOf(this.variables) : this.homeOfUser(user);
    return home && joinPath(home, rest);
  }

  private homeOfUser(user: string): Bytes | undefined {
    const accounts = this.disk.readText("/etc/passwd" as Bytes)?.split("\n");
    return accounts?.find((account) => account.startsWith(`${user}:`))?.split(":")[5] as Bytes | undefined;
  }

  private read(file: Bytes): readonly Setting[] {
    const settings = this.parsed.get(file) ?? this.disk.parse(file, parseConfig) ?? [];
    this.parsed.set(file, settings);
    return settings;
  }
}

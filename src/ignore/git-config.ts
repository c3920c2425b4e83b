// Reads the git settings that affect ignoring, from the places and in the order of git-config(1).

import { type Bytes, NO_BYTES } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { hasTop, isAbsolute, joinPath, normalizePath, parentOf, resolvePath } from "../system/paths.ts";
import { quote } from "../system/quote.ts";
import { gitUserPath, homeOf, systemConfigPath, type Variables } from "./config-places.ts";
import { isTrue, normalKey, parseConfigParameters, type Setting } from "./config-syntax.ts";
import { type Disk, parsing } from "./disk.ts";
import { type Repository, readConfigFile } from "./repository.ts";
import { UnknownAnswer } from "./unknown-answer.ts";
import { matchesPath } from "./wildmatch.ts";

const loadGitRefs = (): typeof import("./git-refs.ts") => require("./git-refs.ts");

/** Git's own limit, which also ends an include cycle. */
const DEEPEST_INCLUDE = 10;
const MOST_INCLUDES = 1000;
const OPTIONAL = ":(optional)";
/** Stands for a file in messages about settings that come from variables. */
const ENVIRONMENT = "GIT_CONFIG_*" as Bytes;

export interface GitSettings {
  readonly excludesFile: Bytes | undefined;
  readonly ignoreCase: boolean;
  readonly precomposeUnicode: boolean;
}

/** The work tree that settings are wanted for. */
interface Subject {
  readonly top: Bytes;
  readonly repository: Repository | undefined;
}

interface FiledSetting extends Setting {
  readonly file: Bytes;
}

/** Where git would stop with an error, its methods throw an UnknownAnswer. */
export class GitConfig {
  private readonly disk: Disk;
  private readonly variables: Variables;
  /** The user's files are read once, however many repositories a walk meets. */
  private readonly parsed = new Map<Bytes, readonly Setting[]>();
  private userFiles: Bytes[] | undefined;

  constructor(disk: Disk, variables: Variables) {
    this.disk = disk;
    this.variables = variables;
  }

  settingsFor(top: Bytes, repository: Repository | undefined): GitSettings {
    const settings = this.gather({ top, repository }, undefined).reverse();
    const isOn = (key: string): boolean => {
      const setting = settings.find((each) => each.key === key);
      return setting !== undefined && parsing(setting.file, () => isTrue(setting));
    };
    return {
      excludesFile: this.excludesFile(settings, top),
      ignoreCase: isOn("core.ignorecase"),
      precomposeUnicode: isOn("core.precomposeunicode"),
    };
  }

  private excludesFile(strongestFirst: readonly FiledSetting[], top: Bytes): Bytes | undefined {
    const setting = strongestFirst.find(({ key }) => key === "core.excludesfile");
    if (setting?.value === "") return undefined;
    const path = setting && resolvePath(top, this.pathIn(setting));
    // For an optional file that is missing, git goes back to the default, not to an earlier setting.
    if (path && (!setting.value?.startsWith(OPTIONAL) || this.disk.typeOf(path) !== undefined)) return path;
    const usual = gitUserPath(this.variables, "ignore");
    return usual && !this.disk.isShutAway(usual) ? usual : undefined;
  }

  /** After `su`, HOME may still be another user's. Git passes over the files there. */
  private findUserFiles(): Bytes[] {
    const { variables } = this;
    const key = "GIT_CONFIG_NOSYSTEM";
    const noSystem = parsing(ENVIRONMENT, () => isTrue({ key, value: variables(key) ?? NO_BYTES }));
    const system = noSystem ? undefined : (variables("GIT_CONFIG_SYSTEM") ?? systemConfigPath(variables));
    const global = variables("GIT_CONFIG_GLOBAL");
    const home = homeOf(variables);
    const usual = [gitUserPath(variables, "config"), home && joinPath(home, ".gitconfig")];
    return [system, ...(global === undefined ? usual : [global])].filter(
      (file): file is Bytes => Boolean(file) && !this.disk.isShutAway(file as Bytes),
    );
  }

  private environmentSettings(): Setting[] {
    const { variables } = this;
    const count = Number(variables("GIT_CONFIG_COUNT") ?? 0);
    if (!Number.isInteger(count) || count < 0) throw new InputError("GIT_CONFIG_COUNT is not a count");
    const numbered: Setting[] = [];
    for (let index = 0; index < count; index++) {
      const [key, value] = [variables(`GIT_CONFIG_KEY_${index}`), variables(`GIT_CONFIG_VALUE_${index}`)];
      if (key === undefined || value === undefined) throw new InputError(`Key or value ${index} is not set`);
      numbered.push({ key: normalKey(key), value });
    }
    return [...numbered, ...parseConfigParameters(variables("GIT_CONFIG_PARAMETERS") ?? NO_BYTES)];
  }

  /** All settings in order, with includes in their places. Without `remotes`, they are found when needed. */
  private gather(subject: Subject, remotes: Bytes[] | undefined): FiledSetting[] {
    const gathered: FiledSetting[] = [];
    let includesLeft = MOST_INCLUDES;
    let urls = remotes;
    const remoteUrls = (): Bytes[] => {
      urls ??= this.gather(subject, []).flatMap(({ key, value }) =>
        /^remote\..*\.url$/.test(key) && value ? [value] : [],
      );
      return urls;
    };
    const add = (settings: readonly Setting[], file: Bytes, depth: number): void => {
      for (const { key, value } of settings) {
        const setting = { key, value, file };
        gathered.push(setting);
        const include = /^include(?:if\.(.*))?\.path$/s.exec(key);
        if (!include || value === "") continue;
        if (include[1] !== undefined && !this.holds(include[1], file, subject, remoteUrls)) continue;
        if (depth === DEEPEST_INCLUDE || --includesLeft < 0)
          throw new UnknownAnswer(file, "Too many includes; do they form a circle?");
        const path = this.pathIn(setting);
        if (file === ENVIRONMENT && !isAbsolute(path))
          throw new UnknownAnswer(file, "Only a file can include a relative path");
        const included = resolvePath(parentOf(file), path);
        add(this.read(included), included, depth + 1);
      }
    };
    this.userFiles ??= this.findUserFiles();
    for (const file of this.userFiles) add(this.read(file), file, 0);
    for (const [file, settings] of subject.repository?.configs ?? []) add(settings, file, 0);
    const fromEnvironment = parsing(ENVIRONMENT, () => this.environmentSettings());
    add(fromEnvironment, ENVIRONMENT, 0);
    return gathered;
  }

  /** Whether the condition of an `includeIf` in `file` holds. As in git, one of an unknown kind does not. */
  private holds(condition: string, file: Bytes, { top, repository }: Subject, urls: () => Bytes[]): boolean {
    const [, kind, operand = ""] =
      /^((?:gitdir|worktree)(?:\/i)?|onbranch|hasconfig:remote\.\*\.url):(.*)$/s.exec(condition) ?? [];
    if (kind === undefined || repository === undefined) return false;
    if (kind.startsWith("hasconfig")) return urls().some((url) => matchesPath(operand, url, false));
    const pattern = operand.endsWith("/") ? `${operand}**` : operand;
    if (kind === "onbranch") {
      const branch = /^refs\/heads\/(.*)$/s.exec(loadGitRefs().readHead(this.disk, repository).name)?.[1];
      return branch !== undefined && matchesPath(pattern, branch as Bytes, false);
    }
    const paths = kind.startsWith("gitdir")
      ? this.spellingsOf(repository.directories.own)
      : [this.disk.realPath(joinPath(top, "."))];
    const whole = this.absolutePattern(pattern as Bytes, file);
    return paths.some((path) => matchesPath(whole, path, kind.endsWith("/i")));
  }

  /** Its real path, and its path from the working directory as the shell spells that, links and all. */
  private spellingsOf(directory: Bytes): Bytes[] {
    const real = this.disk.realPath(directory);
    const spelled = normalizePath(resolvePath(this.variables("PWD") ?? NO_BYTES, directory));
    return isAbsolute(spelled) && this.disk.resolveLinks(spelled) === real ? [real, spelled] : [real];
  }

  private absolutePattern(pattern: Bytes, file: Bytes): string {
    const literal = (path: string): string => path.replace(/[*?[\\]/g, "\\$&").replace(/\/$/, "");
    if (pattern.startsWith("./")) return literal(parentOf(this.disk.resolveLinks(file))) + pattern.slice(1);
    const [, user, rest] = /^~([^/]*)(.*)$/s.exec(pattern) ?? [];
    const home = user === undefined ? undefined : this.homeOfUser(user);
    if (!home) return hasTop(pattern) ? pattern : `**/${pattern}`;
    return literal(this.disk.isShutAway(home) ? home : this.disk.resolveLinks(home)) + rest;
  }

  /** The value of a setting whose type is a path. */
  private pathIn({ key, value, file }: FiledSetting): Bytes {
    if (value === undefined) throw new UnknownAnswer(file, `${quote(key as Bytes)} has no value`);
    const path = (value.startsWith(OPTIONAL) ? value.slice(OPTIONAL.length) : value) as Bytes;
    if (path.startsWith("%(prefix)/"))
      throw new UnknownAnswer(file, `${quote(path)} depends on where git is installed`);
    const [, user, rest = ""] = /^~([^/]*)\/?(.*)$/s.exec(path) ?? [];
    if (user === undefined) return path;
    const home = this.homeOfUser(user);
    if (!home) throw new UnknownAnswer(file, `The home folder in ${quote(path)} is not known`);
    return joinPath(home, rest);
  }

  private homeOfUser(user: string): Bytes | undefined {
    if (user === "") return homeOf(this.variables);
    const accounts = this.disk.readText("/etc/passwd" as Bytes)?.split("\n");
    return accounts?.find((account) => account.startsWith(`${user}:`))?.split(":")[5] as Bytes | undefined;
  }

  private read(file: Bytes): readonly Setting[] {
    const settings = this.parsed.get(file) ?? readConfigFile(this.disk, file);
    this.parsed.set(file, settings);
    return settings;
  }
}

// One call of glob(): it runs a search for each task in turn, and gathers the results.
import type { Walk } from "../evaluate/deepening.ts";
import { Search } from "../evaluate/search.ts";
import { libraryHost } from "../library/library-host.ts";
import { markClosed, markOpen, type OpenWalk, tick } from "../library/open-walks.ts";
import { forOption } from "../library/option-rules.ts";
import { MATCHING } from "../primaries/give-up.ts";
import type { Query } from "../query/query.ts";
import { sliceBytes, toBytes, toText } from "../system/bytes.ts";
import { asSystemError } from "../system/errors.ts";
import { FileType } from "../system/stat.ts";
import type { Entry as Cursor } from "../traversal/entry.ts";
import { PAUSE } from "../traversal/traversal.ts";
import type { Emitter } from "../traversal/traversal-options.ts";
import type { WalkError } from "../traversal/walk-error.ts";
import type { Entry, Options, Task } from "./api.ts";
import { checkPatterns } from "./patterns.ts";
import { dynamicQuery, failsAtBrokenLink, staticQuery } from "./query.ts";
import { entryOf, nodeError } from "./results.ts";
import { checkFileSystem, directoryOf, type GlobSettings, settingsOf } from "./settings.ts";
import { absolutePath, TaskPatterns, withoutDotSlash } from "./task-patterns.ts";
import { tasksOf } from "./tasks.ts";

interface Job {
  readonly query: Query;
  readonly isDynamic: boolean;
  readonly emitter?: Emitter | undefined;
  take(cursor: Cursor): void;
}

function withSlash(directory: string): string {
  return directory.endsWith("/") ? directory : `${directory}/`;
}

export class GlobRun implements OpenWalk {
  readonly id = tick();
  readonly signal: AbortSignal | undefined;
  readonly isBusy = false;
  /** What has been found so far. The caller may empty it. */
  readonly results: (string | Entry)[] = [];
  lastStep = 0;

  private readonly host = libraryHost();
  private readonly settings: GlobSettings;
  private readonly cwd: string;
  private readonly patterns: TaskPatterns;
  /** Those still to come, last first. */
  private readonly jobs: Job[];
  /** One search gives no path twice, so this is needed only where there is more. */
  private readonly seen: Set<string> | undefined;
  private current: { readonly job: Job; readonly search: Search; readonly walk: Walk } | undefined =
    undefined;
  private failure: Error | undefined = undefined;
  private isOpen = false;

  constructor(source: unknown, options: Options | undefined) {
    const patterns = checkPatterns(source);
    this.settings = settingsOf(options);
    checkFileSystem(options?.fs);
    this.signal = this.settings.signal;
    this.cwd = directoryOf(options?.cwd);
    if ([this.cwd, ...patterns].some((text) => text.includes("\0"))) {
      throw new TypeError("a pattern or the option 'cwd' cannot hold a NUL");
    }
    const tasks = tasksOf(patterns, this.settings);
    this.patterns = new TaskPatterns(tasks[0]?.negative ?? [], this.cwd, this.settings);
    const paths = tasks.flatMap((task) => (task.dynamic ? [] : task.positive));
    this.jobs = tasks.filter((task) => task.dynamic).map((task) => this.dynamicJob(task));
    if (paths.length > 0) this.jobs.unshift(this.staticJob(paths));
    this.jobs.reverse();
    this.seen = this.settings.unique && (this.jobs.length > 1 || paths.length > 1) ? new Set() : undefined;
  }

  /** Does a bounded amount of work, and says whether there is more. After an error there is none. */
  step(): boolean {
    try {
      if (this.signal?.aborted) throw this.signal.reason;
      if (this.advance()) return true;
    } catch (error) {
      this.close();
      throw error;
    }
    this.close();
    return false;
  }

  suspend(): void {
    this.current?.walk.suspend?.();
    this.isOpen = false;
    markClosed(this);
  }

  close(): void {
    this.current?.walk.close();
    this.current = undefined;
    this.jobs.length = 0;
    markClosed(this);
  }

  private advance(): boolean {
    if (this.current === undefined) {
      const job = this.jobs.pop();
      if (job === undefined) return false;
      const search = new Search(job.query, this.host, {
        onError: (error) => this.report(error, job),
        emitter: job.emitter,
        onFailure: (message) => {
          this.failure ??= new Error(message);
        },
      });
      this.current = { job, search, walk: forOption("where", () => search.open()) };
    }
    this.lastStep = tick();
    if (!this.isOpen) markOpen(this);
    this.isOpen = true;
    const { job, search, walk } = this.current;
    let cursor = search.next();
    for (; cursor !== PAUSE && cursor !== undefined && this.failure === undefined; cursor = search.next()) {
      // Git might ignore it, or `where` might turn it away.
      if (!cursor.isUnknown) job.take(cursor);
    }
    if (this.failure !== undefined) throw this.failure;
    if (cursor === PAUSE) return true;
    walk.close();
    this.current = undefined;
    return this.jobs.length > 0;
  }

  private dynamicJob(task: Task): Job {
    const { settings } = this;
    // With its slash "C:" is the top of the drive, and a base that is a file is an error.
    const root = withSlash(absolutePath(this.cwd, withSlash(task.base)));
    const prefix = task.base === "." ? "" : withSlash(task.base);
    const top = this.patterns.stateInBase(task, root);
    return {
      query: dynamicQuery(toBytes(root), top, settings, this.host),
      isDynamic: true,
      emitter: settings.objectMode || failsAtBrokenLink(settings) ? undefined : this.emitter(root, prefix),
      take: (cursor) => {
        const below = toText(cursor.relativePath);
        if (cursor.type === FileType.Symlink && failsAtBrokenLink(settings)) {
          this.failAtLink(cursor, root + below);
        } else if (this.isNew(prefix + below + this.markOf(cursor)))
          this.add(cursor, (settings.absolute ? root : prefix) + below);
      },
    };
  }

  /** Takes paths in bulk. Each starts with `root`, which is spelled as `prefix` in a relative result. */
  private emitter(root: string, prefix: string): Emitter {
    const { absolute, markDirectories } = this.settings;
    const separator = `\0${toText(toBytes(root))}`;
    const take: Emitter["take"] = (text, start, end) => {
      const { results, seen } = this;
      const paths = toText(sliceBytes(text, start, end - 1));
      if (absolute && seen === undefined) {
        results.push(...paths.split("\0"));
        return;
      }
      const below = paths.slice(separator.length - 1).split(separator);
      if (prefix === "" && seen === undefined) results.push(...below);
      else
        for (const path of below)
          if (this.isNew(prefix + path)) results.push((absolute ? root : prefix) + path);
    };
    return { format: { terminator: 0, slashAfterDirectory: markDirectories }, take };
  }

  private staticJob(patterns: readonly string[]): Job {
    const { absolute, followSymbolicLinks } = this.settings;
    const roots = patterns.map((pattern) => toBytes(absolutePath(this.cwd, pattern)));
    let next = 0;
    return {
      query: staticQuery(roots, this.settings, this.host),
      isDynamic: false,
      take: (cursor) => {
        next = roots.indexOf(cursor.path, next) + 1;
        const pattern = patterns[next - 1] as string;
        if (cursor.type === FileType.Symlink && followSymbolicLinks) return;
        if (!this.patterns.acceptsStatic(pattern, cursor.type === FileType.Directory)) return;
        if (this.isNew(pattern + this.markOf(cursor)))
          this.add(cursor, absolute ? toText(cursor.path) : pattern, pattern);
      },
    };
  }

  /** Only following the link again tells why that failed. */
  private failAtLink({ directory, localPath }: Cursor, path: string): void {
    try {
      this.host.system.stat(directory.descriptor(), localPath, true);
    } catch (error) {
      this.failure ??= nodeError(asSystemError(error).code, "stat", path);
    }
  }

  private isNew(path: string): boolean {
    const { seen } = this;
    return seen === undefined || seen.size < seen.add(withoutDotSlash(path)).size;
  }

  private markOf({ type }: Cursor): string {
    return this.settings.markDirectories && type === FileType.Directory ? "/" : "";
  }

  private add(cursor: Cursor, spelling: string, name?: string): void {
    const { objectMode, stats } = this.settings;
    const path = spelling + this.markOf(cursor);
    const result = objectMode ? entryOf(cursor, name ?? toText(cursor.name), path, stats) : path;
    if (result !== undefined) this.results.push(result);
  }

  private report(error: WalkError, { isDynamic }: Job): void {
    const { code, operation, path, depth } = error;
    if (operation === MATCHING) this.failure ??= error;
    const isStat = operation.includes("stat");
    if (code === "ENOENT" || this.settings.suppressErrors) return;
    const syscall =
      isDynamic && (depth === 0 || !isStat) ? "scandir" : isStat && code !== "ELOOP" ? "lstat" : operation;
    this.failure ??= nodeError(code, syscall, path, error);
  }
}

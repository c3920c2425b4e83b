// Decides what becomes of a file that is already at the destination.
import { quote } from "../system/quote.ts";
import { FileType, isSameFile, type Stat } from "../system/stat.ts";
import { linkText, withSource, withTarget } from "./access.ts";
import { type Contents, readerOf } from "./contents.ts";
import { CopyFailure, unless } from "./failures.ts";
import type { Folders } from "./folders.ts";
import type { FirstCopy } from "./hard-links.ts";
import { areAlike, haveSamePermissions, haveSameRights, haveSameTime } from "./likeness.ts";
import { updates } from "./request.ts";
import type { Run } from "./run.ts";
import type { Source } from "./selection.ts";
import { pathOf, type Target, wantedContents } from "./target.ts";

const LEADS_NOWHERE = ["ENOENT", "ENOTDIR", "ELOOP", "EACCES", "ENAMETOOLONG"];

export interface Conflict {
  readonly source: Source;
  readonly stat: Stat;
  readonly target: Target;
  /** What has the target's name. */
  readonly there: Stat;
  /** The copy of another name of the same source file. */
  readonly first: FirstCopy | undefined;
}

export function alreadyExists(target: Target): CopyFailure {
  const problem = "already exists; -f replaces it, -u updates it, -n skips it";
  return new CopyFailure(pathOf(target), "EEXIST", "create", problem);
}

export class Existing {
  readonly #run: Run;
  readonly #folders: Folders;
  readonly #contents: Contents;

  constructor(run: Run, folders: Folders, contents: Contents) {
    this.#run = run;
    this.#folders = folders;
    this.#contents = contents;
  }

  /** Whether the file stays. It throws when the file may neither stay nor go. */
  async stays(conflict: Conflict): Promise<boolean> {
    const run = this.#run;
    const { source, stat, target, there, first } = conflict;
    if (run.request.existing === "skip") return true;
    this.#refuseLoss(conflict);
    if (run.request.existing === "refuse") throw alreadyExists(target);
    if (!updates(run.request) || there.type !== stat.type) return false;
    if (first) return first.inode === there.inode;
    if (stat.type === FileType.File) return this.#fileStays(conflict);
    if (!haveSameTime(run, stat, there) || stat.specialDevice !== there.specialDevice) return false;
    if (stat.type !== FileType.Symlink) return haveSamePermissions(stat, there);
    return linkText(run, source) === run.system.readLink(this.#folders.handleOf(target.folder), target.name);
  }

  #refuseLoss({ source, stat, target, there }: Conflict): void {
    if (there.type === FileType.Directory) {
      throw new CopyFailure(pathOf(target), "EISDIR", "create", "a folder is in the way of a file");
    }
    if (stat.type !== FileType.Symlink || there.type === FileType.Symlink || there.links > 1) return;
    const { at, name } = source.place();
    const meant = unless(LEADS_NOWHERE, () => this.#run.system.stat(at, name, true));
    if (meant && isSameFile(meant, there)) {
      const problem = `${quote(source.path)} is a link to it, and would take the place of the only copy`;
      throw new CopyFailure(pathOf(target), "EINVAL", "create", problem);
    }
  }

  /** A file whose contents are current stays, and has its metadata brought up to date where it stands. */
  async #fileStays({ source, stat, target, there }: Conflict): Promise<boolean> {
    const run = this.#run;
    const { filled } = target;
    if (there.size !== (filled?.length ?? stat.size)) return false;
    const byContents = filled !== undefined || run.request.existing === "checksum";
    if (!byContents && !haveSameTime(run, stat, there)) return false;
    const isCurrent = filled ? haveSameRights(stat, there) : areAlike(run, stat, there);
    if (isCurrent && !byContents) return true;
    return withSource(run, source, (from) =>
      withTarget(run, this.#folders, target, async (to) => {
        const readers = [wantedContents(from, target), readerOf(to.file, to.path)] as const;
        if (byContents && !(await this.#contents.areEqual(...readers))) return false;
        if (isCurrent) return true;
        const isCloseEnough = haveSamePermissions(stat, there);
        // Another of its names may be outside, as in an older snapshot, which must not change.
        if (filled || to.stat.links > 1) return isCloseEnough;
        const refresh = (): void => run.writer.copyMetadata(from.file, to.file, stat);
        if (!run.request.dryRun) unless(isCloseEnough ? ["EPERM"] : [], refresh);
        return true;
      }),
    );
  }
}

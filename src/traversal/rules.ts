// Which entries a walk gives and which directories it enters. The walk and its read-ahead both ask here,
// so they cannot disagree.
import { SystemError } from "../system/errors.ts";
import { quote } from "../system/quote.ts";
import { FileType, identityOf, isSameFile, type Stat } from "../system/stat.ts";
import type { StatPlan } from "../system/system.ts";
import type { Directory } from "./directory.ts";
import type { Entry } from "./entry.ts";
import { MountNames } from "./mount-names.ts";
import type { TraversalOptions } from "./options.ts";

export class Rules {
  /** What threads should fetch, for the caller and for these rules. */
  readonly stats: StatPlan;
  /** Nothing but the depth limit keeps the walk out of a directory, and it takes them as they are listed. */
  readonly entersEveryDirectory: boolean;
  private readonly options: TraversalOptions;
  private readonly followsAll: boolean;
  private readonly statsDirectories: boolean;
  private readonly mountNames = new MountNames();

  constructor(options: TraversalOptions) {
    this.options = options;
    this.followsAll = options.follow === "always";
    this.statsDirectories = this.followsAll || options.mountPoints !== "enter";
    const { exclusion, mightPrune, sort, order } = options;
    this.entersEveryDirectory = !(
      this.statsDirectories ||
      exclusion ||
      mightPrune ||
      sort ||
      order === "breadth"
    );
    const wanted = options.stats ?? "none";
    this.stats = wanted === "none" && this.statsDirectories ? "directories" : wanted;
  }

  /** Settles the entry's type, reports what is wrong with it, and says whether the walk has it at all. */
  admits(entry: Entry): boolean {
    const { type } = entry;
    const needsStat =
      type === FileType.Directory
        ? this.statsDirectories
        : type === FileType.Unknown ||
          (type === FileType.Symlink && this.followsAll) ||
          this.mountNames.has(entry.text, entry.start, entry.end);
    if (needsStat) return this.admitsAfterStat(entry);
    const { exclusion } = entry.directory;
    return exclusion === undefined || !exclusion.excludes(entry);
  }

  /** For an admitted directory. */
  enters(entry: Entry): boolean {
    const { options } = this;
    if (entry.depth >= options.maxDepth || entry.directory.exclusion?.prunes?.(entry)) return false;
    if (!this.statsDirectories) return true;
    const stat = entry.stat();
    return stat !== undefined && (options.mountPoints === "enter" || !this.isOnOtherDevice(entry, stat));
  }

  /** Notes what these rules will need to know of a directory that is entered. */
  remember(directory: Directory, entry: Entry): void {
    const stat = this.statsDirectories ? entry.stat() : undefined;
    directory.identity = stat && identityOf(stat);
    directory.isUnknown = entry.isUnknown;
  }

  private admitsAfterStat(entry: Entry): boolean {
    const failure = entry.tryStat();
    if (failure === undefined) entry.type = (entry.stat() as Stat).type;
    else if (entry.type === FileType.Symlink) entry.type = FileType.Unknown;
    const isRoot = entry.depth === 0;
    if (!(isRoot && failure) && entry.directory.exclusion?.excludes(entry)) return false;
    const stat = entry.stat();
    // As in GNU find, a name that cannot be examined is still listed, unless it is a root or a loop.
    if (stat === undefined) return !isRoot && failure?.code !== "ELOOP";
    if (this.options.mountPoints === "omit" && this.isOnOtherDevice(entry, stat)) return false;
    return !(this.followsAll && stat.type === FileType.Directory && this.closesLoop(entry, stat));
  }

  /** Every directory above is on the root's device, or it would not have been entered. */
  private isOnOtherDevice(entry: Entry, stat: Stat): boolean {
    const { identity } = entry.directory;
    return identity !== undefined && stat.device !== identity.device;
  }

  private closesLoop(entry: Entry, stat: Stat): boolean {
    const identity = identityOf(stat);
    for (let above = entry.directory; above.identity !== undefined; above = above.parent as Directory) {
      if (!isSameFile(above.identity, identity)) continue;
      const message = `File system loop: this leads back to ${quote(above.path)}`;
      entry.report(new SystemError("ELOOP", "follow", message), above.path);
      return true;
    }
    return false;
  }
}

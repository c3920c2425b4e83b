// Which entries a walk gives, which directories it enters, and in what order it takes their entries.
import { SystemError } from "../system/errors.ts";
import { isEmpty } from "../system/listing.ts";
import { quote } from "../system/quote.ts";
import type { StatPlan } from "../system/scanner.ts";
import { FileType, identityOf, isSameFile, type Stat, type Whole } from "../system/stat.ts";
import type { Directory } from "./directory.ts";
import type { Entry } from "./entry.ts";
import { MountNames } from "./mount-names.ts";
import { sortedListing } from "./sort.ts";
import type { Exclusion, TraversalOptions } from "./traversal-options.ts";
import type { WalkedDirectory } from "./walked-directory.ts";

export class Rules {
  /** What threads should fetch, for the caller and for these rules. */
  readonly stats: StatPlan;
  /** Each directory's identity is needed, to find loops or other devices. */
  readonly statsDirectories: boolean;
  readonly mountNames = new MountNames();
  private readonly options: TraversalOptions;
  private readonly followsAll: boolean;
  private readonly reportsLoops: boolean;
  /** How many directories with each inode may be above an entry. It spares most a search of their ancestors. */
  private readonly enteredInodes = new Map<Whole, number>();

  constructor(options: TraversalOptions) {
    this.options = options;
    this.followsAll = options.follow === "always";
    this.reportsLoops = this.followsAll && options.loops === undefined;
    this.statsDirectories = this.reportsLoops || options.mountPoints !== "enter";
    const wanted = options.stats ?? "none";
    this.stats = wanted === "none" && this.statsDirectories ? "directories" : wanted;
  }

  /** Settles the entry's type, reports what is wrong with it, and says whether the walk has it at all. */
  admits(entry: Entry, exclusion: Exclusion | undefined): boolean {
    const { type } = entry;
    const needsStat =
      type === FileType.Directory
        ? this.statsDirectories
        : type === FileType.Unknown ||
          (type === FileType.Symlink && this.followsAll) ||
          this.mountNames.has(entry.text, entry.start, entry.end);
    if (needsStat) return this.admitsAfterStat(entry, exclusion);
    return exclusion === undefined || !exclusion.excludes(entry);
  }

  /** For an admitted directory. */
  enters(entry: Entry, exclusion: Exclusion | undefined): boolean {
    const { options } = this;
    if (entry.depth >= options.maxDepth || exclusion?.prunes?.(entry)) return false;
    if (options.loops === "list" && entry.mayBeLink && this.leadsBack(entry)) return false;
    if (!this.statsDirectories) return true;
    const stat = entry.stat();
    return stat !== undefined && (options.mountPoints === "enter" || !this.isOnOtherDevice(entry, stat));
  }

  /** Notes what these rules will need to know of a directory that is entered. */
  remember(directory: Directory, entry: Entry): void {
    const stat = this.statsDirectories ? entry.stat() : undefined;
    directory.identity = stat && identityOf(stat);
    directory.isUnknown = entry.isUnknown;
    if (stat && this.reportsLoops)
      this.enteredInodes.set(stat.inode, (this.enteredInodes.get(stat.inode) ?? 0) + 1);
  }

  /** For a remembered directory below which nothing more will be judged. */
  forget({ identity }: Directory): void {
    if (!this.reportsLoops || identity === undefined) return;
    const count = this.enteredInodes.get(identity.inode) ?? 0;
    if (count > 1) this.enteredInodes.set(identity.inode, count - 1);
    else this.enteredInodes.delete(identity.inode);
  }

  /** Readies a directory whose listing has just begun: it gets its exclusion, and is sorted. */
  prepare(directory: WalkedDirectory, isSorted = false): void {
    if (isEmpty(directory.listing)) return;
    directory.exclusion = directory.parent?.exclusion?.within(directory);
    if (this.options.sort !== undefined && !isSorted)
      directory.listing = sortedListing(directory, this.options);
  }

  private admitsAfterStat(entry: Entry, exclusion: Exclusion | undefined): boolean {
    const isRoot = entry.depth === 0;
    if (this.options.loops && !isRoot && entry.tryStat()) entry.standForLink();
    const failure = entry.tryStat();
    if (failure === undefined) entry.type = (entry.stat() as Stat).type;
    else if (entry.type === FileType.Symlink) entry.type = FileType.Unknown;
    if (!(isRoot && failure) && exclusion?.excludes(entry)) return false;
    const stat = entry.stat();
    // As in GNU find, a name that cannot be examined is still listed, unless it is a root or a loop.
    if (stat === undefined) return !isRoot && failure?.code !== "ELOOP";
    if (this.options.mountPoints === "omit" && this.isOnOtherDevice(entry, stat)) return false;
    return !(this.reportsLoops && stat.type === FileType.Directory && this.closesLoop(entry, stat));
  }

  /** Every directory above is on the root's device, or it would not have been entered. */
  private isOnOtherDevice(entry: Entry, stat: Stat): boolean {
    const { identity } = entry.directory;
    return identity !== undefined && stat.device !== identity.device;
  }

  /** A loop has a link in it, so under `loops` only links are checked, and no other directory needs a stat. */
  private leadsBack(entry: Entry): boolean {
    const stat = entry.stat();
    const isAbove = entry.attempt(() => {
      for (let above = entry.directory; stat && above.depth >= 0; above = above.parent as Directory) {
        above.identity ??= identityOf(above.descriptors.system.statDirectory(above.descriptor()));
        if (isSameFile(above.identity, stat)) return true;
      }
      return false;
    });
    return stat === undefined || isAbove !== false;
  }

  private closesLoop(entry: Entry, stat: Stat): boolean {
    if (!this.enteredInodes.has(stat.inode)) return false;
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

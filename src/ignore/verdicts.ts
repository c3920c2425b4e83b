import { posix } from "node:path";
import type { Bytes } from "../system/bytes.ts";
import { joinPath } from "../system/paths.ts";
import { FileType } from "../system/stat.ts";
import type { Directory } from "../traversal/directory.ts";
import type { Entry } from "../traversal/entry.ts";
import type { Disk } from "./disk.ts";
import type { Rule } from "./rules.ts";
import type { Scope } from "./scope.ts";
import type { IgnoreSources } from "./sources.ts";

/** Says which rule decides on an entry of any walk, whether or not that walk skips what is ignored. */
export class Verdicts {
  private readonly sources: IgnoreSources;
  private readonly disk: Disk;
  private readonly scopes = new WeakMap<Directory, Scope>();

  constructor(sources: IgnoreSources, disk: Disk) {
    this.sources = sources;
    this.disk = disk;
  }

  isIgnored(entry: Entry): boolean {
    return this.ruleFor(entry)?.negated === false;
  }

  /** A negated rule means that the entry is shown. */
  ruleFor(entry: Entry): Rule | undefined {
    const isFolder = entry.type === FileType.Directory;
    if (entry.depth > 0)
      return this.scopeOf(entry.directory).decide(entry.text, entry.start, entry.end, isFolder);
    // A folder may be spelled "." or reached through a link, so only its real path gives its name.
    const path = isFolder ? this.disk.resolveLinks(entry.path) : entry.path;
    const folder = joinPath(this.disk.resolveLinks(posix.dirname(path) as Bytes), "");
    const name = posix.basename(path) as Bytes;
    if (name === "") return undefined;
    return this.sources
      .addAncestor(this.sources.above(folder), folder)
      .decide(name, 0, name.length, isFolder);
  }

  private scopeOf(directory: Directory): Scope {
    let scope = this.scopes.get(directory);
    if (scope) return scope;
    const unknown: Directory[] = [];
    for (let folder = directory; !scope && folder.depth >= 0; scope = this.scopes.get(folder)) {
      unknown.push(folder);
      folder = folder.parent as Directory;
    }
    for (const folder of unknown.reverse()) {
      const inherited = scope ? scope.descend(folder.name) : this.sources.above(folder.name);
      // By now the walk may have dropped the listing, or the part of it that names the ignore files.
      scope = this.sources.addFolder(inherited, folder.prefix, this.sources.probe(folder.prefix));
      this.scopes.set(folder, scope);
    }
    return scope as Scope;
  }
}

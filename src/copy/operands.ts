// Reads SRC... DEST as cp does, and refuses what would destroy or never end, before anything is written.

import type { Bytes } from "../system/bytes.ts";
import { InputError, SystemError } from "../system/errors.ts";
import { HERE } from "../system/paths.ts";
import { quote } from "../system/quote.ts";
import { FileType, isSameFile, type Stat } from "../system/stat.ts";
import { type System, WORKING_FOLDER } from "../system/system.ts";
import { failingAt, failureAt, unless } from "./failures.ts";
import { pathBelow, splitPath } from "./paths.ts";
import type { Run } from "./run.ts";

/** A path, as the part that exists and the folders still to be made below it. */
export interface Location {
  readonly existing: Bytes;
  readonly missing: readonly Bytes[];
}

export interface Root {
  readonly source: Bytes;
  readonly isFolder: boolean;
  /** Its copy's name in the base folder, or "." for the base folder itself. */
  readonly name: Bytes;
  /** Whether that is the source's own name, and so may be a template. */
  readonly keepsName: boolean;
  /** Whether something has that name already. */
  readonly copyExists: boolean;
}

export interface Operands {
  readonly base: Location;
  readonly roots: readonly Root[];
}

export function readOperands(run: Run): Operands {
  const { system, request } = run;
  const { destination, destinationIsCopy, destinationIsFolder, query } = request;
  if (destination === "") throw new InputError("the destination is empty");
  const sources = query.roots.flatMap((source) => {
    try {
      return [{ source, stat: system.stat(WORKING_FOLDER, source, run.follows) }];
    } catch (error) {
      run.fail(failureAt(source, error));
      return [];
    }
  });
  const location = locate(system, destination);
  const found = location.missing.length === 0 ? statOf(system, location.existing || HERE, true) : undefined;
  const isFolder = found?.type === FileType.Directory;
  const several = query.roots.length > 1;
  const allFolders = sources.every(({ stat }) => stat.type === FileType.Directory);
  const needsFolder = several || destinationIsFolder;
  const meansFolder = isFolder || (!found && destination.endsWith("/") && (needsFolder || !allFolders));
  if (needsFolder && !meansFolder) {
    const advice = found ? "" : "; end it with a slash to have it made";
    const why = destinationIsFolder ? "" : "there are several sources, but ";
    throw new InputError(`${why}${quote(destination)} is not a folder${advice}`);
  }
  if (found && !isFolder && destination.endsWith("/"))
    throw new InputError(`${quote(destination)} is not a folder`);

  const into = meansFolder && !destinationIsCopy;
  const merges = isFolder && allFolders;
  const { base, name } = into || merges ? { base: location, name: HERE } : splitLocation(location);
  // Leaving out a link would not leave out the folder that it leads to.
  const isLeftOut =
    request.leavesOutDestination && statOf(system, destination, false)?.type !== FileType.Symlink;
  const taken = new Map<Bytes, { source: Bytes; stat: Stat }>();
  const roots = sources.flatMap(({ source, stat }) => {
    const own = splitPath(source).name;
    const copyName = into ? (own === ".." ? HERE : own) : name;
    const path = [...base.missing, copyName].reduce(pathBelow, base.existing);
    const there = base.missing.length === 0 ? statOf(system, path, copyName === HERE) : undefined;
    const root = {
      source,
      isFolder: stat.type === FileType.Directory,
      name: copyName,
      keepsName: into,
      copyExists: there !== undefined,
    };
    run.sources.add(stat);
    const rival = taken.get(root.name);
    taken.set(root.name, { source, stat });
    if (rival && isSameFile(rival.stat, stat)) return [];
    if (rival && !(root.isFolder && rival.stat.type === FileType.Directory)) {
      throw new InputError(`${quote(rival.source)} and ${quote(source)} would be copied to the same name`);
    }
    if (there && isSameFile(there, stat))
      throw new InputError(
        `${quote(source)} and ${quote(path)} are the same ${root.isFolder ? "folder" : "file"}`,
      );
    if (root.isFolder && !isLeftOut && liesIn(system, base.existing || HERE, (up) => isSameFile(up, stat)))
      throw new InputError(`cannot copy the folder ${quote(source)} into itself, as ${quote(path)}`);
    return [root];
  });
  return { base, roots };
}

/** The name that the user gave a source's copy, if any. */
export function givenName({ name, keepsName }: Root): Bytes | undefined {
  return keepsName && name !== HERE ? undefined : name;
}

export function statOf(system: System, path: Bytes, follow: boolean): Stat | undefined {
  return failingAt(path, () => unless(["ENOENT"], () => system.stat(WORKING_FOLDER, path, follow)));
}

export function locate(system: System, path: Bytes): Location {
  let existing = (/^\/*/.exec(path)?.[0] ?? "") as Bytes;
  const missing: Bytes[] = [];
  for (const name of path.split("/") as Bytes[]) {
    if (name === "" || (name === HERE && missing.length > 0)) continue;
    const next = pathBelow(existing, name);
    if (name === ".." && missing.length > 0) missing.pop();
    else if (missing.length === 0 && statOf(system, next, false)) existing = next;
    else missing.push(name);
  }
  return { existing, missing };
}

export function splitLocation({ existing, missing }: Location): { base: Location; name: Bytes } {
  const last = missing.at(-1);
  if (last !== undefined) return { base: { existing, missing: missing.slice(0, -1) }, name: last };
  const { folder, name } = splitPath(existing);
  return { base: { existing: folder, missing }, name };
}

/** Climbs by "..", which sees through symlinks. Where it cannot climb, the copy's own guard is left. */
export function liesIn(system: System, start: Bytes, isWanted: (folder: Stat) => boolean): boolean {
  let below: Stat | undefined;
  try {
    for (let path = start; ; path = pathBelow(path, ".." as Bytes)) {
      const stat = system.stat(WORKING_FOLDER, path, true);
      if (isWanted(stat)) return true;
      if (below && isSameFile(stat, below)) return false;
      below = stat;
    }
  } catch (error) {
    if (error instanceof SystemError) return false;
    throw error;
  }
}

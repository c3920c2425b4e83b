// Reads SRC... DEST as cp does, and refuses what would destroy or never end, before anything is written.

import type { Bytes } from "../system/bytes.ts";
import { InputError, SystemError } from "../system/errors.ts";
import {
  endsWithSeparator,
  HERE,
  namesOf,
  pathBelow,
  realPath,
  spelledLike,
  splitPath,
  topOf,
} from "../system/paths.ts";
import { ON_WINDOWS } from "../system/platform.ts";
import { quote } from "../system/quote.ts";
import { FileType, isSameFile, type Stat } from "../system/stat.ts";
import { type System, WORKING_DIRECTORY } from "../system/system.ts";
import type { Run } from "./copy-run.ts";
import { failingAt, failureAt, unless } from "./failures.ts";
import { namesDescriptor } from "./streams.ts";

/** A path, as the part that exists and the directories still to be made below it. */
export interface Location {
  readonly existing: Bytes;
  readonly missing: readonly Bytes[];
}

export interface Root {
  readonly source: Bytes;
  readonly isDirectory: boolean;
  /** Its copy's name in the base directory, or "." for the base directory itself. */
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
  const { destination, destinationIsCopy, destinationIsDirectory, query } = request;
  if (destination === "") throw new InputError("the destination is empty");
  const sources = query.roots.flatMap((source) => {
    try {
      return [{ source, stat: system.stat(WORKING_DIRECTORY, source, run.follows) }];
    } catch (error) {
      run.fail(failureAt(source, error));
      return [];
    }
  });
  const location = locate(system, destination);
  const found = location.missing.length === 0 ? statOf(system, location.existing || HERE, true) : undefined;
  const isDirectory = found?.type === FileType.Directory;
  const several = query.roots.length > 1;
  const allDirectories = sources.every(({ stat }) => stat.type === FileType.Directory);
  const needsDirectory = several || destinationIsDirectory;
  const meansDirectory =
    isDirectory || (!found && endsWithSeparator(destination) && (needsDirectory || !allDirectories));
  if (needsDirectory && !meansDirectory) {
    const advice = found ? "" : "; end it with a slash to have it made";
    const why = destinationIsDirectory ? "" : "there are several sources, but ";
    throw new InputError(`${why}${quote(destination)} is not a folder${advice}`);
  }
  if (found && !isDirectory && endsWithSeparator(destination))
    throw new InputError(`${quote(destination)} is not a folder`);

  const into = meansDirectory && !destinationIsCopy;
  const merges = isDirectory && allDirectories;
  const { base, name } = into || merges ? { base: location, name: HERE } : splitLocation(location);
  // If DEST is a symlink, excluding it would not exclude the directory that it leads to.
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
      isDirectory: stat.type === FileType.Directory,
      name: copyName,
      keepsName: into,
      copyExists: there !== undefined,
    };
    if (stat.type !== FileType.File && stat.type !== FileType.Directory) {
      const replacesFile = !into && there?.type === FileType.File && stat.type !== FileType.Symlink;
      if (namesDescriptor(source) || replacesFile)
        throw new InputError(
          `${quote(source)} is not a regular file, and its data would not be copied; use cat`,
        );
    }
    run.sources.add(stat);
    const earlier = taken.get(root.name);
    taken.set(root.name, { source, stat });
    if (earlier && isSameFile(earlier.stat, stat)) return [];
    if (earlier && !(root.isDirectory && earlier.stat.type === FileType.Directory)) {
      throw new InputError(`${quote(earlier.source)} and ${quote(source)} would be copied to the same name`);
    }
    if (there && isSameFile(there, stat))
      throw new InputError(
        `${quote(source)} and ${quote(path)} are the same ${root.isDirectory ? "folder" : "file"}`,
      );
    if (root.isDirectory && !isLeftOut && liesIn(system, base.existing || HERE, (up) => isSameFile(up, stat)))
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
  return failingAt(path, () => unless(["ENOENT"], () => system.stat(WORKING_DIRECTORY, path, follow)));
}

export function locate(system: System, path: Bytes): Location {
  let existing = topOf(path);
  const missing: Bytes[] = [];
  for (const name of namesOf(path)) {
    if (name === HERE && missing.length > 0) continue;
    const next = spelledLike(path, pathBelow(existing, name));
    // On Windows "a:b" would name a stream of the file "a". The copy refuses such a name when it comes to it.
    const mayExist = missing.length === 0 && !(ON_WINDOWS && /[<>:"|?*]/.test(name));
    if (name === ".." && missing.length > 0) missing.pop();
    else if (mayExist && statOf(system, next, false)) existing = next;
    else missing.push(name);
  }
  return { existing, missing };
}

export function splitLocation({ existing, missing }: Location): { base: Location; name: Bytes } {
  const last = missing.at(-1);
  if (last !== undefined) return { base: { existing, missing: missing.slice(0, -1) }, name: last };
  const { directory, name } = splitPath(existing);
  return { base: { existing: directory, missing }, name };
}

/**
 * Whether `start` or an ancestor passes `isWanted`. Going up by ".." sees through symlinks. If that fails, the
 * check during the copy still applies.
 */
export function liesIn(system: System, start: Bytes, isWanted: (directory: Stat) => boolean): boolean {
  let below: Stat | undefined;
  try {
    // Windows removes "name/.." from a path before it follows any link.
    for (let path = ON_WINDOWS ? realPath(start) : start; ; path = pathBelow(path, ".." as Bytes)) {
      const stat = system.stat(WORKING_DIRECTORY, path, true);
      if (isWanted(stat)) return true;
      if (below && isSameFile(stat, below)) return false;
      below = stat;
    }
  } catch (error) {
    if (error instanceof SystemError) return false;
    throw error;
  }
}

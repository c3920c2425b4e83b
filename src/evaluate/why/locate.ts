// Finds the path components between a root and a path, however either is spelled.

import type { WalkSettings } from "../../query/settings.ts";
import type { Bytes } from "../../system/bytes.ts";
import { asSystemError } from "../../system/errors.ts";
import {
  HERE,
  hasTop,
  isAbsolute,
  joinPath,
  namesOf,
  realPath,
  resolvePath,
  topOf,
  withoutDevicePrefix,
  withSlashes,
} from "../../system/paths.ts";
import { ON_WINDOWS } from "../../system/platform.ts";

/** On Windows the first of an absolute path's names is its drive or share. */
function componentsOf(path: Bytes): Bytes[] {
  const top = ON_WINDOWS && hasTop(path) ? [joinPath(withSlashes(topOf(withoutDevicePrefix(path))), "")] : [];
  return [...top, ...namesOf(path).filter((name) => name !== ".")];
}

function pathOf(names: readonly Bytes[]): Bytes {
  return (ON_WINDOWS ? (names[0] ?? "") + names.slice(1).join("/") : `/${names.join("/")}`) as Bytes;
}

/** Resolves the links in as much of the path as exists. */
function resolved(names: readonly Bytes[]): Bytes[] {
  for (let count = names.length; count > 0; count--) {
    try {
      return [...componentsOf(realPath(pathOf(names.slice(0, count)))), ...names.slice(count)];
    } catch (error) {
      asSystemError(error);
    }
  }
  return [...names];
}

/** Resolves the links in all but the last component. */
function placeOf(names: readonly Bytes[]): Bytes[] {
  return [...resolved(names.slice(0, -1)), ...names.slice(-1)];
}

/** Links stay as they are spelled, unless a ".." makes the path depend on where they lead. */
function absoluteNames(path: Bytes): Bytes[] {
  const names = componentsOf(isAbsolute(path) ? path : resolvePath(realPath(HERE), path));
  const cut = names.lastIndexOf(".." as Bytes) + 1;
  return [...resolved(names.slice(0, cut)), ...names.slice(cut)];
}

/** The names that lead from `root` to `path`. Undefined if it is not under that root. */
export function namesBetween(root: Bytes, path: Bytes, follow: WalkSettings["follow"]): Bytes[] | undefined {
  if (root === "") return undefined;
  const start = withSlashes(joinPath(root, ""));
  const rest =
    withSlashes(path).startsWith(start) && isAbsolute(path) === isAbsolute(root)
      ? path.slice(start.length)
      : undefined;
  const written = rest === undefined ? undefined : componentsOf(`./${rest}` as Bytes);
  if (written !== undefined && !written.includes(".." as Bytes)) return written;

  const [rootNames, names] = [absoluteNames(root), absoluteNames(path)];
  const place = pathOf(placeOf(rootNames));
  const isFollowed = follow !== "never" || /\/\.?$/.test(withSlashes(root));
  const target = isFollowed ? pathOf(resolved(rootNames)) : place;
  // Try the path with its links unresolved first, since a link may be the reason that it is not found.
  for (const spelling of [names, placeOf(names)]) {
    for (let count = 0; count <= spelling.length; count++) {
      const head = spelling.slice(0, count);
      const isRoot =
        [place, target].includes(pathOf(placeOf(head))) ||
        (count < spelling.length && pathOf(resolved(head)) === target);
      if (isRoot) return spelling.slice(count);
    }
  }
  return undefined;
}

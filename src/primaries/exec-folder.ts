// Where -execdir runs its command, and what it calls the entry there.

import { type Bytes, sliceBytes } from "../system/bytes.ts";
import { HERE } from "../system/paths.ts";
import type { WorkingFolder } from "../system/processes.ts";
import type { System } from "../system/system.ts";
import type { Entry } from "../traversal/entry.ts";

export interface Place {
  readonly folder: WorkingFolder;
  /** The folder's path as the user knows it. */
  readonly shown: Bytes;
  readonly release?: () => void;
}

/** "./name", which no program takes for an option. A root keeps one trailing slash, which follows a link. */
export function nameInFolder(entry: Entry): Bytes {
  const { name } = entry;
  return name === "/" ? name : (`./${name}${entry.end > entry.nameEnd ? "/" : ""}` as Bytes);
}

function folderPath(entry: Entry): Bytes {
  if (entry.depth > 0) return entry.directory.path;
  return entry.name === "/" ? entry.name : sliceBytes(entry.text, entry.start, entry.nameStart) || HERE;
}

/** The entry's folder, good until the walk moves. A failure is reported, and gives undefined. */
export function borrowFolder(system: System, entry: Entry): Place | undefined {
  const shown = folderPath(entry);
  if (entry.depth === 0) return { folder: { descriptor: undefined, path: shown }, shown };
  return entry.attempt((at) => ({ folder: system.placeOf(at), shown }));
}

/** The same, good until released: a batch runs after the walk has closed its own descriptor. */
export function holdFolder(system: System, entry: Entry): Place | undefined {
  if (entry.depth === 0) return borrowFolder(system, entry);
  return entry.attempt((at) => {
    const handle = system.openDirectory(at, HERE, "none", true);
    return {
      get folder(): WorkingFolder {
        return system.placeOf(handle);
      },
      shown: folderPath(entry),
      release: () => system.closeDirectory(handle),
    };
  });
}

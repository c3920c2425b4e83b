// Where -execdir runs its command, and what it calls the entry there.

import { type Bytes, sliceBytes } from "../system/bytes.ts";
import { HERE, hasTop, separatorOf } from "../system/paths.ts";
import type { WorkingDirectory } from "../system/processes.ts";
import type { System } from "../system/system.ts";
import type { Entry } from "../traversal/entry.ts";

export interface Place {
  readonly directory: WorkingDirectory;
  /** The directory's path as the user knows it. */
  readonly shown: Bytes;
  readonly release?: () => void;
}

/** "./name", which no program takes for an option. A root keeps one trailing slash, which follows a link. */
export function nameInDirectory(entry: Entry): Bytes {
  const { name } = entry;
  if (hasTop(name)) return name;
  const separator = separatorOf(entry.depth > 0 ? entry.directory.prefix : entry.text);
  return `.${separator}${name}${entry.end > entry.nameEnd ? separator : ""}` as Bytes;
}

function directoryPath(entry: Entry): Bytes {
  if (entry.depth > 0) return entry.directory.path;
  return hasTop(entry.name) ? entry.name : sliceBytes(entry.text, entry.start, entry.nameStart) || HERE;
}

/** The entry's directory, valid until the walk moves on. Undefined after a failure, which is reported. */
export function borrowDirectory(system: System, entry: Entry): Place | undefined {
  const shown = directoryPath(entry);
  if (entry.depth === 0) return { directory: { descriptor: undefined, path: shown }, shown };
  return entry.attempt((at) => ({ directory: system.placeOf(at), shown }));
}

/** The entry's directory, valid until released: a batch runs after the walk has closed its own descriptor. */
export function holdDirectory(system: System, entry: Entry): Place | undefined {
  if (entry.depth === 0) return borrowDirectory(system, entry);
  return entry.attempt((at) => {
    const handle = system.openDirectory(at, HERE, "none", true);
    return {
      get directory(): WorkingDirectory {
        return system.placeOf(handle);
      },
      shown: directoryPath(entry),
      release: () => system.closeDirectory(handle),
    };
  });
}

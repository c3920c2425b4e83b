// Reads the names in a destination directory, and finds those that collide. exFAT and others that
// ignore case open the file "A" when asked for "a", and it must not be taken for the copy of "a".
import { type Bytes, isAscii, isUtf8, sliceBytes, toText } from "../system/bytes.ts";
import { HEADER_LENGTH, type Listing, recordEnd } from "../system/listing.ts";
import { HERE, whyNameIsIllegal } from "../system/paths.ts";
import { quote } from "../system/quote.ts";
import type { Access, Handle, System } from "../system/system.ts";
import { CopyFailure, unless } from "./failures.ts";

/** access(2)'s F_OK. */
const EXISTS = 0 as Access;

/** Throws if this system cannot give a file the name. */
export function checkName(name: Bytes, path: () => Bytes): void {
  const problem = whyNameIsIllegal(name);
  if (problem !== undefined) throw new CopyFailure(path(), "EINVAL", "create", problem);
}

/** Gives the names a part at a time, and none for a directory that may not be listed. */
export function* listNames(system: System, directory: Handle): Generator<Bytes[]> {
  const handle = unless(["EACCES"], () => system.openDirectory(directory, HERE, "none", true));
  if (handle === undefined) return;
  try {
    for (let part: Listing | undefined; part?.more !== false; ) {
      part = unless(["EACCES"], () => system.readDirectory(handle));
      if (!part) return;
      const names: Bytes[] = [];
      for (let at = part.start; at < part.end; at = recordEnd(part.text, at))
        names.push(sliceBytes(part.text, at + HEADER_LENGTH, recordEnd(part.text, at)));
      yield names;
    }
  } finally {
    system.closeDirectory(handle);
  }
}

/** The name with the case of its first ASCII letter changed, if it has one. */
export function inOtherCase(name: Bytes): Bytes | undefined {
  const at = name.search(/[a-z]/i);
  if (at < 0) return undefined;
  return (name.slice(0, at) + String.fromCharCode(name.charCodeAt(at) ^ 0x20) + name.slice(at + 1)) as Bytes;
}

function normalized(name: Bytes): string {
  return isUtf8(name) ? toText(name).normalize() : name;
}

/** The spellings of the names in one directory. Case can be a setting of the directory, as on ext4. */
export class Spellings {
  #mayIgnoreCase: boolean | undefined;
  #listed: Set<Bytes> | undefined;
  /** The listed names that are not ASCII, by their normalized form. */
  #byNormalized = new Map<string, Bytes>();
  /** For each of those, the spelling under which this copy first met it. */
  #firstSpellings: Map<Bytes, Bytes> | undefined;

  /** `name` exists in the directory. Throws if it only matches an entry that is spelled differently. */
  check(system: System, directory: Handle, name: Bytes, path: Bytes): void {
    const swapped = this.#mayIgnoreCase === undefined ? inOtherCase(name) : undefined;
    // access(2) finds a broken symlink in neither case, so that proves nothing.
    if (swapped && system.mayAccess(directory, name, EXISTS))
      this.#mayIgnoreCase = system.mayAccess(directory, swapped, EXISTS);
    const mayIgnoreCase = this.#mayIgnoreCase;
    if (mayIgnoreCase === false && isAscii(name)) return;
    // The copy may have made the entry since the directory was listed.
    const stored = this.#storedAs(name) ?? this.#list(system, directory).#storedAs(name);
    if (stored !== undefined && isAscii(stored)) return;
    if (stored === undefined && this.#listed?.size === 0 && !mayIgnoreCase) return;
    let other: Bytes | undefined;
    if (stored === undefined) {
      const folded = normalized(name).toUpperCase();
      other = [...(this.#listed ?? [])].find((listed) => normalized(listed).toUpperCase() === folded);
    } else {
      this.#firstSpellings ??= new Map();
      other = this.#firstSpellings.get(stored) ?? name;
      this.#firstSpellings.set(stored, other);
      if (other === name) return;
    }
    const problem = `the name collides with ${other ? quote(other) : "another"} on this file system`;
    throw new CopyFailure(path, "EEXIST", "create", problem);
  }

  /** HFS+ stores a name in its own Unicode normalization, whichever it was given. */
  #storedAs(name: Bytes): Bytes | undefined {
    return this.#listed?.has(name) ? name : this.#byNormalized.get(normalized(name));
  }

  #list(system: System, directory: Handle): this {
    this.#listed = new Set([...listNames(system, directory)].flat());
    const unusual = [...this.#listed].filter((name) => !isAscii(name));
    this.#byNormalized = new Map(unusual.map((name) => [normalized(name), name]));
    return this;
  }
}

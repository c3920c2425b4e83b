// fd's placeholders, for commands and for printing.

import type { Bytes } from "../system/bytes.ts";
import { lastSeparator, topOf, withSlashes } from "../system/paths.ts";
import { ON_WINDOWS } from "../system/platform.ts";

type Part = (path: string) => string;

function nameOf(path: string): string {
  return path.slice(lastSeparator(path) + 1);
}

function directoryOf(path: string): string {
  const top = topOf(path as Bytes);
  const slash = lastSeparator(path);
  return slash < top.length ? top || "." : path.slice(0, slash);
}

/** The dots that a name starts with do not begin an extension. */
function withoutExtension(path: string): string {
  const name = nameOf(path);
  const dot = name.lastIndexOf(".");
  return dot > 0 && /[^.]/.test(name.slice(0, dot)) ? path.slice(0, dot - name.length) : path;
}

const PARTS: Readonly<Record<string, Part>> = {
  "{}": (path) => path,
  "{/}": nameOf,
  "{//}": directoryOf,
  // fd drops the "./" here. It stays where the rest would look like an option.
  "{.}": (path) => withoutExtension(path).replace(ON_WINDOWS ? /^\.[\\/](?!-)/ : /^\.\/(?!-)/, ""),
  "{/.}": (path) => withoutExtension(nameOf(path)),
};

const PLACEHOLDER = String.raw`\{(?:/|//|\.|/\.)?\}`;

/** A command is often a script or JSON, so there braces are an escape only around a placeholder. */
const MARKS = {
  format: String.raw`(\{\{|\}\}|${PLACEHOLDER})`,
  command: String.raw`(\{${PLACEHOLDER}\}|${PLACEHOLDER})`,
} as const;

export interface Template {
  readonly hasPlaceholder: boolean;
  fill(path: Bytes): Bytes;
}

/** `present` is applied to what each placeholder stands for, and not to the text around it. */
export function compilePlaceholders(
  text: Bytes,
  use: keyof typeof MARKS,
  present: (part: Bytes) => Bytes = (part) => part,
): Template {
  const pieces = text.split(new RegExp(MARKS[use])).map((piece, index) => {
    if (index % 2 === 0) return piece;
    return PARTS[piece] ?? (use === "format" ? piece.slice(1) : piece.slice(1, -1));
  });
  return {
    hasPlaceholder: pieces.some((piece) => typeof piece !== "string"),
    fill(path) {
      let filled = "";
      for (const piece of pieces) filled += typeof piece === "string" ? piece : present(piece(path) as Bytes);
      return filled as Bytes;
    },
  };
}

/** Returns a function that replaces each slash with `separator`. */
export function separatedBy(separator: Bytes | undefined): (path: Bytes) => Bytes {
  return separator === undefined
    ? (path) => path
    : (path) => withSlashes(path).split("/").join(separator) as Bytes;
}

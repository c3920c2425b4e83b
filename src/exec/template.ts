import type { Bytes } from "../system/bytes.ts";
import type { Words } from "../system/processes.ts";

/** The word stands for the path and nothing else. */
export function isPlaceholder(word: Bytes): boolean {
  return word === "{}" || word === "<>";
}

/** `{}` counts anywhere in a word; `<>` only as the whole of it. */
export function holdsPlaceholder(word: Bytes): boolean {
  return isPlaceholder(word) || word.includes("{}");
}

/** Gives the function that puts a path in for every placeholder. The path itself is never searched. */
export function compileTemplate(words: Words): (path: Bytes) => Words {
  const pieces = words.map((word) => (isPlaceholder(word) ? ["", ""] : word.split("{}")));
  return (path) => pieces.map((around) => around.join(path) as Bytes);
}

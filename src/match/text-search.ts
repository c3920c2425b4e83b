// Searches a file's contents a chunk at a time, so that memory is bounded however long a line is.
import { type Bytes, toBuffer } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { type Filter, holdsBytes, matchesText } from "../system/filter.ts";
import { asciiOnly, type CharTest, decode, toUpper } from "./characters.ts";
import type { MatchOptions } from "./matcher.ts";
import {
  ANYTHING,
  assertion,
  character,
  LINE_END,
  LINE_START,
  type Node,
  type Regex,
  Side,
  sequence,
  TEXT_END,
  TEXT_START,
} from "./regex/ast.ts";
import { buildAutomaton } from "./regex/automaton.ts";
import { Dfa } from "./regex/dfa.ts";
import { DIALECTS } from "./regex/dialects.ts";
import { parsePosixRegex } from "./regex/posix-parser.ts";

/** Reads into `buffer` from `offset` on. It gives the number of bytes, which is 0 only at the end. */
export type Read = (buffer: Buffer, offset: number) => number;

export interface TextSearch {
  compile(): (read: Read) => boolean;
  /** The same search of a regular file, for a scanner's threads. */
  lower(): Filter;
}

const CHUNK_SIZE = 64 * 1024;
const NEWLINE = 0x0a;

function compileLiteral(text: Bytes): (read: Read) => boolean {
  const wanted = toBuffer(text);
  const buffer = Buffer.allocUnsafeSlow(CHUNK_SIZE + 2 * wanted.length);
  return (read) => {
    for (let kept = 0; ; ) {
      const end = kept + read(buffer, kept);
      if (end === kept) return false;
      if (buffer.subarray(0, end).includes(wanted)) return true;
      // A match may begin in this chunk and end in the next.
      kept = Math.min(end, wanted.length - 1);
      buffer.copyWithin(0, end - kept, end);
    }
  };
}

/** Searches for exactly these bytes. `text` is not empty. */
export function literalSearch(text: Bytes): TextSearch {
  return { compile: () => compileLiteral(text), lower: () => holdsBytes(text) };
}

/** Where to cut a chunk so that no UTF-8 character is split. */
function characterBoundary(buffer: Buffer, end: number): number {
  for (let at = end - 1; at >= Math.max(0, end - 3); at--) {
    const byte = buffer[at] as number;
    if (byte >= 0xc0) return at;
    if (byte < 0x80) break;
  }
  return end;
}

function* chunksOf(read: Read, buffer: Buffer): Generator<Bytes> {
  for (let kept = 0, isLast = false; !isLast; ) {
    const end = kept + read(buffer, kept);
    isLast = end === kept;
    const cut = isLast ? end : characterBoundary(buffer, end);
    yield buffer.toString("latin1", 0, cut) as Bytes;
    buffer.copyWithin(0, cut, end);
    kept = end - cut;
  }
}

function searchFor(regex: Regex): TextSearch {
  const anywhere = { ...regex, root: sequence([ANYTHING, regex.root, ANYTHING]) };
  return {
    compile() {
      const dfa = new Dfa(anywhere, "forward");
      const buffer = Buffer.allocUnsafeSlow(CHUNK_SIZE);
      return (read) => dfa.matchChunks(chunksOf(read, buffer));
    },
    lower: () => matchesText("contents", buildAutomaton(anywhere)),
  };
}

function eitherCase(letter: number): Node {
  const test: CharTest = (code) => toUpper(code) === letter;
  return character(letter < 0x80 ? asciiOnly(test) : test);
}

export function caselessSearch(text: Bytes, unicode: boolean): TextSearch {
  return searchFor({ root: sequence(decode(text, unicode).map(toUpper).map(eitherCase)), unicode });
}

/** The same pattern, unable to match a newline or to see past one. */
function withinLine(node: Node): Node {
  switch (node.kind) {
    case "character":
      return node.test(NEWLINE) ? character((code) => code !== NEWLINE && node.test(code)) : node;
    case "sequence":
    case "choice":
      return { ...node, items: node.items.map(withinLine) };
    case "repeat":
      return { ...node, item: withinLine(node.item) };
    case "group":
      return withinLine(node.item);
    case "reference":
      throw new InputError(`'\\${node.index}' is a back-reference, which cannot be matched in linear time`);
    default:
      return node === TEXT_START ? LINE_START : node === TEXT_END ? LINE_END : node;
  }
}

/** Searches for a line that holds a match, as `grep -E` does. Throws InputError for a bad pattern. */
export function lineSearch(pattern: Bytes, options: MatchOptions): TextSearch {
  const regex = parsePosixRegex(pattern, DIALECTS.egrep, options);
  const root = withinLine(regex.root);
  if (!new Dfa({ ...regex, root }, "forward").matchChunks([])) return searchFor({ ...regex, root });
  // The pattern matches "". It must not match after the final newline or in an empty file, where there is no line.
  const isInLine = assertion((before, after) => !(before & (Side.edge | Side.newline) && after & Side.edge));
  return searchFor({ ...regex, root: sequence([isInLine, root]) });
}

// walk's output: one letter for each field, with a space between fields.
import { accountLabel } from "../output/lookups.ts";
import type { Writer } from "../output/writer.ts";
import type { Bytes } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { escapeControls, quote } from "../system/quote.ts";
import { FileType, type Stat, TYPE_LETTERS } from "../system/stat.ts";
import type { Entry } from "../traversal/entry.ts";
import type { Context, Predicate } from "./context.ts";
import type { Operands } from "./operands.ts";
import { defineAction, type Primary } from "./primary.ts";

/** Each field's letter and meaning. */
export const STAT_FIELDS: Readonly<Record<string, string>> = {
  U: "owner",
  G: "group",
  M: "last modifier, which on Unix is the owner",
  a: "access time, in seconds since the epoch",
  m: "modification time, in seconds since the epoch",
  n: "name",
  p: "path",
  q: "qid: inode, modification time and type in hex, joined by dots",
  s: "size in bytes",
  x: "permissions in octal",
  D: "device number",
  T: "type letter, as in tsfind's -type",
};

const SPACE = 0x20;
const NEWLINE = 0x0a;

/** `stat` is there for every field that is not about the name or the type. */
type Field = (entry: Entry, stat: Stat) => void;

function takeFields(args: Operands): Bytes {
  const letters = args.take("field letters");
  const wrong = letters === "" ? "" : /[^UGMamnpqsxDT][\x80-\xbf]*/.exec(letters)?.[0];
  if (wrong === undefined) return letters;
  throw new InputError(
    `unknown field ${quote(wrong as Bytes)}; the fields are ${Object.keys(STAT_FIELDS).join(" ")}`,
  );
}

function needsStat(letters: Bytes): boolean {
  return /[^npT]/.test(letters);
}

function qid({ inode, modified, type }: Stat): string {
  const kind = type === FileType.Directory ? "80" : type === FileType.Symlink ? "02" : "00";
  return `${inode.toString(16)}.${modified.seconds.toString(16)}.${kind}`;
}

function fieldsFor(out: Writer): Record<string, Field> {
  const write = (text: string): void =>
    out.write(out.isTerminal ? escapeControls(text as Bytes) : (text as Bytes));
  const owner: Field = (entry, stat) => write(accountLabel(entry, "userName", stat.uid));
  return {
    U: owner,
    G: (entry, stat) => write(accountLabel(entry, "groupName", stat.gid)),
    M: owner,
    a: (_, stat) => out.writeWhole(stat.accessed.seconds),
    m: (_, stat) => out.writeWhole(stat.modified.seconds),
    n: (entry) => write(entry.name),
    p: out.isTerminal
      ? (entry) => write(entry.path)
      : (entry) => out.writePath(entry.directory.prefix, entry.text, entry.start, entry.end),
    q: (_, stat) => write(qid(stat)),
    s: (_, stat) => out.writeWhole(stat.size),
    x: (_, stat) => write((stat.mode & 0o7777).toString(8)),
    D: (_, stat) => out.writeWhole(stat.device),
    T: (entry) => out.writeByte(TYPE_LETTERS.charCodeAt(entry.type)),
  };
}

function printFields(letters: Bytes, { host }: Context): Predicate {
  const out = host.stdout;
  const known = fieldsFor(out);
  const fields = Array.from(letters, (letter) => known[letter] as Field);
  const wantsStat = needsStat(letters);
  return (entry) => {
    const stat = wantsStat ? entry.stat() : undefined;
    if (wantsStat && stat === undefined) return false;
    for (let index = 0; index < fields.length; index++) {
      (fields[index] as Field)(entry, stat as Stat);
      out.writeByte(index + 1 < fields.length ? SPACE : NEWLINE);
    }
    return true;
  };
}

export const statfmtActions: readonly Primary[] = [
  defineAction({
    names: ["-statfmt"],
    operand: "LETTERS",
    dialect: "tsfind",
    summary: "Print the fields that walk's -e names by these letters.",
    needs: (letters) => (needsStat(letters) ? "stat" : "name"),
    effect: "output",
    parse: takeFields,
    compile: printFields,
  }),
];

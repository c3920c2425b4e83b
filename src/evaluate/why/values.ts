// What a test saw, in words.

import { accountName } from "../../output/account-name.ts";
import { formatMode, octalMode, typeName } from "../../output/file-mode.ts";
import { isoTime } from "../../output/json.ts";
import { readTarget, statTarget } from "../../output/link-target.ts";
import { TIME_FIELDS, type TimeLetter } from "../../primaries/time-fields.ts";
import type { PrimaryNode } from "../../query/expression.ts";
import type { Bytes } from "../../system/bytes.ts";
import { quote } from "../../system/quote.ts";
import { FileType, Stat } from "../../system/stat.ts";
import { absolutePrefixes } from "../../traversal/absolute.ts";
import type { Entry } from "../../traversal/entry.ts";

type Describe = (entry: Entry, stat: Stat, node: PrimaryNode) => string | undefined;

function itsType(entry: Entry): string {
  return `its type is ${typeName(entry.type)}`;
}

function itsSize(_: Entry, { size }: Stat, { name, words }: PrimaryNode): string {
  const isRounded = name === "-size" && size !== 0 && /^[^+].*(?<!c)$/.test(words[0] ?? "");
  return `its size is ${size} ${size === 1 ? "byte" : "bytes"}${isRounded ? ", and -size rounds up to its unit" : ""}`;
}

function itsTime(_: Entry, stat: Stat, { name }: PrimaryNode): string | undefined {
  const letter = /^-(?:newer)?([aBc])/.exec(name)?.[1] ?? "m";
  const field = TIME_FIELDS[letter as TimeLetter];
  const time = stat[field];
  return time && `it was ${field} at ${isoTime(time).replace(/\.\d+/, "")}`;
}

function itsAccount(entry: Entry, kind: "userName" | "groupName", id: number): string {
  const name = accountName(entry, kind, id);
  return `its ${kind === "userName" ? "owner" : "group"} is ${name === undefined ? id : `${quote(name)} (${id})`}`;
}

function itsTarget(entry: Entry): string {
  const target = readTarget(entry);
  return target === undefined ? itsType(entry) : `it links to ${quote(target)}`;
}

function itsTargetType(entry: Entry): string {
  const stat = entry.type === FileType.Symlink ? statTarget(entry) : undefined;
  return stat instanceof Stat ? `its target's type is ${typeName(stat.type)}` : itsType(entry);
}

function itsContents(entry: Entry, stat: Stat, node: PrimaryNode): string | undefined {
  if (entry.type === FileType.Directory) return undefined;
  return entry.type === FileType.File && node.name === "-empty" ? itsSize(entry, stat, node) : itsType(entry);
}

const BY_METADATA: readonly (readonly [RegExp, Describe])[] = [
  [/^-(size|sparse)$/, itsSize],
  [/^-(empty|has)$/, itsContents],
  [/^-([aBcm]?(time|min|since|newer)|newer..|modified-.*)$/, itsTime],
  [/^-(user|uid|nouser)$/, (entry, { uid }) => itsAccount(entry, "userName", uid)],
  [/^-(group|gid|nogroup)$/, (entry, { gid }) => itsAccount(entry, "groupName", gid)],
  [
    /^-(perm|readable|writable|executable)$/,
    (_, { mode }) => `its mode is ${octalMode(mode)} (${formatMode(mode)})`,
  ],
  [/^-links$/, (_, { links }) => `its link count is ${links}`],
  [/^-(inum|samefile)$/, (_, { inode }) => `its inode is ${inode}`],
  [/^-i?lname$/, itsTarget],
  [/^-xtype$/, itsTargetType],
];

/** Undefined where there is nothing to add to the test's answer. */
export function actualValue(node: PrimaryNode, entry: Entry): string | undefined {
  const { name, words } = node;
  if (name === "-match" && words[0]?.includes("path")) {
    return `its full path is ${quote((absolutePrefixes()(entry) + entry.name) as Bytes)}`;
  }
  if (/^-(i?name|hidden|match)$/.test(name)) return `its name is ${quote(entry.name)}`;
  if (/^-i?(path|wholename|regex)$/.test(name)) return `its path is ${quote(entry.path)}`;
  if (name === "-glob") return `its path below the root is ${quote(entry.relativePath)}`;
  if (name === "-type") return itsType(entry);
  if (name === "-depth") return `its depth is ${entry.depth}`;
  const describe = BY_METADATA.find(([names]) => names.test(name))?.[1];
  const stat = describe && entry.stat();
  return stat && describe?.(entry, stat, node);
}

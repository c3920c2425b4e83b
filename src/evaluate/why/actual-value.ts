// Describes, for -why, the value that a test compared with its operand.

import { formatMode, octalMode, typeName } from "../../output/file-mode.ts";
import { isoTime } from "../../output/json.ts";
import { accountName, readTarget, statTarget } from "../../output/lookups.ts";
import type { Context } from "../../primaries/context.ts";
import type { Property } from "../../primaries/primary.ts";
import { primaryOf } from "../../primaries/registry.ts";
import type { PrimaryNode } from "../../query/expression.ts";
import type { Bytes } from "../../system/bytes.ts";
import { quote } from "../../system/quote.ts";
import { FileType, Stat } from "../../system/stat.ts";
import { absolutePrefixes } from "../../traversal/absolute.ts";
import type { Entry } from "../../traversal/entry.ts";

type Describe = (entry: Entry) => string | undefined;

function itsType(entry: Entry): string {
  return `its type is ${typeName(entry.type)}`;
}

function ofStat(describe: (stat: Stat, entry: Entry) => string | undefined): Describe {
  return (entry) => {
    const stat = entry.stat();
    return stat && describe(stat, entry);
  };
}

function itsSize({ size }: Stat): string {
  return `its size is ${size} ${size === 1 ? "byte" : "bytes"}`;
}

function itsTime(field: "accessed" | "born" | "changed" | "modified"): Describe {
  return ofStat(({ [field]: time }) => time && `it was ${field} at ${isoTime(time).replace(/\.\d+/, "")}`);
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

const DESCRIPTIONS: Readonly<Record<Property, Describe>> = {
  name: (entry) => `its name is ${quote(entry.name)}`,
  path: (entry) => `its path is ${quote(entry.path)}`,
  relativePath: (entry) => `its path below the root is ${quote(entry.relativePath)}`,
  fullPath: (entry) => `its full path is ${quote((absolutePrefixes()(entry) + entry.name) as Bytes)}`,
  depth: (entry) => `its depth is ${entry.depth}`,
  type: itsType,
  target: itsTarget,
  targetType: itsTargetType,
  size: ofStat(itsSize),
  roundedSize: ofStat((stat) => itsSize(stat) + (stat.size === 0 ? "" : ", and -size rounds up to its unit")),
  emptiness: ofStat((stat, entry) =>
    entry.type === FileType.File ? itsSize(stat) : DESCRIPTIONS.contents(entry),
  ),
  contents: (entry) => (entry.type === FileType.Directory ? undefined : itsType(entry)),
  fileContents: (entry) => (entry.type === FileType.File ? undefined : itsType(entry)),
  accessed: itsTime("accessed"),
  born: itsTime("born"),
  changed: itsTime("changed"),
  modified: itsTime("modified"),
  owner: ofStat(({ uid }, entry) => itsAccount(entry, "userName", uid)),
  group: ofStat(({ gid }, entry) => itsAccount(entry, "groupName", gid)),
  mode: ofStat(({ mode }) => `its mode is ${octalMode(mode)} (${formatMode(mode)})`),
  links: ofStat(({ links }) => `its link count is ${links}`),
  inode: ofStat(({ inode }) => `its inode is ${inode}`),
};

/** Undefined where there is nothing to add to the test's answer. */
export function actualValue(node: PrimaryNode, entry: Entry, context: Context): string | undefined {
  const { examines, explain } = primaryOf(node);
  const explained = explain?.(entry, context);
  if (explained !== undefined) return explained;
  return examines && DESCRIPTIONS[typeof examines === "function" ? examines(node.operand) : examines](entry);
}

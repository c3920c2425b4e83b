// Extended attributes, what Linux keeps in them (ACLs, capabilities, SELinux contexts), and file flags.
import { compileFnmatch } from "../match/fnmatch.ts";
import { type Attributes, attributesOf, hasSelinux } from "../system/attributes.ts";
import type { Bytes } from "../system/bytes.ts";
import { InputError, unsupported } from "../system/errors.ts";
import { FileType } from "../system/stat.ts";
import type { Entry } from "../traversal/entry.ts";
import type { Context } from "./context.ts";
import { type Operands, refuse } from "./operands.ts";
import { defineTest, type Predicate, type Primary } from "./primary.ts";
import { testStat } from "./stat-test.ts";

/** Linux stores an access list only if it says more than the mode does. */
const ACLS = ["system.posix_acl_access", "system.posix_acl_default"];
const CAPABILITIES = "security.capability" as Bytes;
const SELINUX_CONTEXT = "security.selinux" as Bytes;

// statx(2)'s bits, under BSD's names. Linux has one flag where BSD has one for root and one for the owner.
const [IMMUTABLE, APPEND, NO_DUMP] = [0x10, 0x20, 0x40];
const FLAG_NAMES =
  "flags with commas between (nodump, schg, uchg, sappnd, uappnd, or their opposites, as in noschg)";

function flagNamed(name: string): number | undefined {
  if (/^[su](chg|change|immutable)$/.test(name)) return IMMUTABLE;
  if (/^[su]app(e?)nd$/.test(name)) return APPEND;
  return name === "nodump" ? NO_DUMP : undefined;
}

interface WantedFlags {
  readonly sign: string;
  readonly set: number;
  readonly clear: number;
}

function takeFlags(args: Operands): WantedFlags {
  const word = args.take(FLAG_NAMES);
  const sign = /^[-+]/.exec(word)?.[0] ?? "";
  let [set, clear] = [0, 0];
  for (const name of word.slice(sign.length).split(",")) {
    const flag = flagNamed(name);
    if (flag !== undefined) set |= flag;
    else
      clear |=
        flagNamed(name.startsWith("no") ? name.slice(2) : `no${name}`) ?? refuse(args, word, FLAG_NAMES);
  }
  return { sign, set, clear };
}

function nativeAttributes({ host }: Context, what: string): Attributes {
  const attributes = attributesOf(host.system);
  if (attributes === undefined) throw new InputError(unsupported("getxattr", what).message);
  return attributes;
}

function matchFlags({ sign, set, clear }: WantedFlags, context: Context): Predicate {
  nativeAttributes(context, "reading file flags");
  return testStat(({ attributes }) => {
    const flags = attributes & (IMMUTABLE | APPEND | NO_DUMP);
    if (sign === "+") return (flags & set) !== 0 || (flags & clear) !== clear;
    return (sign === "-" ? flags & set : flags) === set && (flags & clear) === 0;
  });
}

/** A link that is followed has its target's type, unless it dangles. */
function standsForTarget(entry: Entry): boolean {
  return entry.follows && entry.type !== FileType.Symlink;
}

function hasAttribute(context: Context, isWanted: (name: Bytes) => boolean): Predicate {
  const attributes = nativeAttributes(context, "reading extended attributes");
  return (entry) =>
    entry.attempt((at, path) => attributes.list(at, path, standsForTarget(entry)))?.some(isWanted) === true;
}

/** Undefined if the entry has none, or after a failure has been reported. */
export function securityContextOf(entry: Entry, attributes: Attributes): Bytes | undefined {
  const value = entry.attempt((at, path) =>
    attributes.get(at, path, standsForTarget(entry), SELINUX_CONTEXT),
  );
  return value?.replace(/\0$/, "") as Bytes | undefined;
}

function matchSecurityContext(pattern: Bytes, context: Context): Predicate {
  const attributes = nativeAttributes(context, "reading SELinux contexts");
  if (!hasSelinux()) throw new InputError("-context needs SELinux, which is not enabled here");
  const matches = compileFnmatch(pattern, { ignoreCase: false, unicode: context.host.unicode });
  return (entry) => {
    const value = securityContextOf(entry, attributes);
    return value !== undefined && matches(value, 0, value.length);
  };
}

export const attributeTests: readonly Primary[] = [
  defineTest({
    names: ["-acl"],
    dialect: "bsd",
    summary: "It has a POSIX access control list that says more than its mode.",
    needs: "call",
    compile: (_, context) => hasAttribute(context, (name) => ACLS.includes(name)),
  }),
  defineTest({
    names: ["-capable"],
    dialect: "bfs",
    summary: "It has file capabilities.",
    needs: "call",
    compile: (_, context) => hasAttribute(context, (name) => name === CAPABILITIES),
  }),
  defineTest({
    names: ["-xattr"],
    dialect: "bsd",
    summary: "It has an extended attribute.",
    needs: "call",
    compile: (_, context) => hasAttribute(context, () => true),
  }),
  defineTest({
    names: ["-xattrname"],
    operand: "NAME",
    dialect: "bsd",
    summary: "It has the extended attribute NAME, such as user.comment.",
    needs: "call",
    parse(args) {
      const name = args.take("an attribute's name");
      return name === "" ? refuse(args, name, "an attribute's name") : name;
    },
    compile: (wanted, context) => hasAttribute(context, (name) => name === wanted),
  }),
  defineTest({
    names: ["-context"],
    operand: "PATTERN",
    dialect: "gnu",
    summary: "Its SELinux context matches the shell pattern.",
    needs: "call",
    parse: (args) => args.take("a pattern"),
    compile: matchSecurityContext,
  }),
  defineTest({
    names: ["-flags"],
    operand: "[-+]FLAG,...",
    completes: ["nodump", "schg", "sappnd"],
    dialect: "bsd",
    summary: "Its flags (nodump, schg, sappnd) are exactly these; with '-' it has all of them, with '+' any.",
    needs: "stat",
    parse: takeFlags,
    compile: matchFlags,
  }),
  defineTest({
    names: ["-nodump"],
    dialect: "tsfind",
    summary: "It has the no-dump attribute (chattr +d), which is walk's temporary flag.",
    needs: "stat",
    compile: (_, context) => matchFlags({ sign: "-", set: NO_DUMP, clear: 0 }, context),
  }),
];

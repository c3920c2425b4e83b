// Extended attributes, and what Linux keeps in them: ACLs, capabilities and SELinux contexts.

import { compileFnmatch } from "../match/fnmatch.ts";
import type { Bytes } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { FileType } from "../system/stat.ts";
import { type Attributes, hasSelinux, requireAttributes } from "../system/xattrs.ts";
import type { Entry } from "../traversal/entry.ts";
import type { Context, Predicate } from "./context.ts";
import { takeNonEmpty } from "./operands.ts";
import { defineTest, type Primary } from "./primary.ts";

/** Linux stores an access list only if it says more than the mode does. */
const ACLS = ["system.posix_acl_access", "system.posix_acl_default"];
export const CAPABILITIES = "security.capability" as Bytes;
const SELINUX_CONTEXT = "security.selinux" as Bytes;

/** A link that is followed has its target's type, unless it dangles. */
function standsForTarget(entry: Entry): boolean {
  return entry.follows && entry.type !== FileType.Symlink;
}

function hasAttribute(context: Context, isWanted: (name: Bytes) => boolean): Predicate {
  const attributes = requireAttributes(context.host.system, "reading extended attributes");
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
  const attributes = requireAttributes(context.host.system, "reading SELinux contexts");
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
    parse: (args) => takeNonEmpty(args, "an attribute's name"),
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
];

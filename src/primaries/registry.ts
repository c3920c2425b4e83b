import { removesPath } from "../exec/programs.ts";
import { type PrimaryNode, primariesIn } from "../query/expression.ts";
import { attributeTests } from "./attribute-tests.ts";
import { controlPrimaries } from "./control.ts";
import { deleteActions } from "./delete.ts";
import { displayActions } from "./display.ts";
import { exclusionOptions } from "./exclude.ts";
import { execActions } from "./exec.ts";
import { runActions } from "./fd-exec.ts";
import { fdTests } from "./fd-tests.ts";
import { fileFlagTests } from "./file-flags.ts";
import { GLOB_SET, globSetTest } from "./glob-set.ts";
import { hasTests } from "./has.ts";
import { identityTests } from "./identity.ts";
import { ignorePrimaries } from "./ignoring.ts";
import { nameTests } from "./name-tests.ts";
import { newerTests } from "./newer.ts";
import { ownerTests } from "./owners.ts";
import { globTests } from "./path-glob.ts";
import { permissionTests } from "./permissions.ts";
import type { Need, Primary } from "./primary.ts";
import { printActions } from "./print.ts";
import { readingOptions } from "./reading-options.ts";
import { regexPrimaries } from "./regex.ts";
import { reportActions } from "./reports.ts";
import { runModes } from "./run-modes.ts";
import { sizeTests } from "./sizes.ts";
import { statfmtActions } from "./statfmt.ts";
import { timeTests } from "./times.ts";
import { typeTests } from "./types.ts";
import { walkOptions } from "./walk-options.ts";

/** Every primary, in the order that the manual lists them. */
export const PRIMARIES: readonly Primary[] = [
  ...walkOptions,
  ...exclusionOptions,
  ...readingOptions,
  ...ignorePrimaries,
  ...nameTests,
  ...regexPrimaries,
  ...fdTests,
  ...typeTests,
  ...sizeTests,
  ...identityTests,
  ...timeTests,
  ...newerTests,
  ...ownerTests,
  ...permissionTests,
  ...attributeTests,
  ...fileFlagTests,
  ...printActions,
  ...statfmtActions,
  ...displayActions,
  ...runModes,
  ...globTests,
  ...hasTests,
  ...reportActions,
  ...execActions,
  ...deleteActions,
  ...runActions,
  ...controlPrimaries,
];

const byName = new Map<string, Primary>();
const claimantByName = new Map<string, Primary>();
for (const primary of PRIMARIES) {
  for (const name of primary.names) (primary.claims ? claimantByName : byName).set(name, primary);
}

/** `next` is the argument after the name, which tells `-depth 2` from `-depth`. */
export function findPrimary(name: string, next = ""): Primary | undefined {
  const claimant = claimantByName.get(name);
  return claimant?.claims?.(next) ? claimant : byName.get(name);
}

export function primaryOf(node: PrimaryNode): Primary {
  const primary = node.name === GLOB_SET ? globSetTest : findPrimary(node.name, node.words[0]);
  if (primary === undefined) throw new TypeError(`the expression holds an unknown primary, ${node.name}`);
  return primary;
}

export function needOf(node: PrimaryNode): Need {
  const { needs } = primaryOf(node);
  return typeof needs === "function" ? needs(node.operand) : needs;
}

/** Whether it can fail for one entry in a way that `stat` would not. */
export function mayFail(node: PrimaryNode): boolean {
  const { mayFail = needOf(node) === "call" } = primaryOf(node);
  return typeof mayFail === "function" ? mayFail(node.operand) : mayFail;
}

/** The primaries in its operand, if that is an expression. */
export function primariesInside(node: PrimaryNode): PrimaryNode[] {
  const inner = primaryOf(node).inner?.(node.operand);
  return inner === undefined ? [] : primariesIn(inner);
}

/** Under -sort, such an action runs after the walk. A -prune cannot wait that long. */
export function waitsForSort(node: PrimaryNode): boolean {
  const { kind, effect } = primaryOf(node);
  return kind === "action" && effect !== "prune";
}

/** Whether the action is known to remove its entry, itself or by a program such as rm. */
export function removesEntry(node: PrimaryNode): boolean {
  const { deletes, commands } = primaryOf(node);
  return deletes ?? commands?.(node.operand).some(removesPath) ?? false;
}

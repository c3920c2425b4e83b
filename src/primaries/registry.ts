import { removesPath, removesTree } from "../exec/programs.ts";
import { type PrimaryNode, primariesIn } from "../query/expression.ts";
import { FileType } from "../system/stat.ts";
import { GLOB_SET, globSetTest } from "./glob-set.ts";
import type { Need, Primary } from "./primary.ts";

/** In the order that the manual lists them. Each is loaded when one of its names is first looked up. */
export const PRIMARY_GROUPS: readonly (() => readonly Primary[])[] = [
  () => require("./walk-options.ts").walkOptions,
  () => require("./exclude.ts").exclusionOptions,
  () => require("./reading-options.ts").readingOptions,
  () => require("./ignoring.ts").ignorePrimaries,
  () => require("./name-tests.ts").nameTests,
  () => require("./regex.ts").regexPrimaries,
  () => require("./fd-tests.ts").fdTests,
  () => require("./types.ts").typeTests,
  () => require("./sizes.ts").sizeTests,
  () => require("./identity.ts").identityTests,
  () => require("./times.ts").timeTests,
  () => require("./newer.ts").newerTests,
  () => require("./owners.ts").ownerTests,
  () => require("./permissions.ts").permissionTests,
  () => require("./attribute-tests.ts").attributeTests,
  () => require("./file-flags.ts").fileFlagTests,
  () => require("./print.ts").printActions,
  () => require("./statfmt.ts").statfmtActions,
  () => require("./display.ts").displayActions,
  () => require("./run-modes.ts").runModes,
  () => require("./path-glob.ts").globTests,
  () => require("./has.ts").hasTests,
  () => require("./contents.ts").contentTests,
  () => require("./reports.ts").reportActions,
  () => require("./exec.ts").execActions,
  () => require("./delete.ts").deleteActions,
  () => require("./fd-exec.ts").runActions,
  () => require("./control.ts").controlPrimaries,
];

export function allPrimaries(): Primary[] {
  return PRIMARY_GROUPS.flatMap((group) => group());
}

/** Only names that exist are kept, so this cannot grow with the input. */
const byName = new Map<string, Primary[]>();

function primariesNamed(name: string): Primary[] {
  const known = byName.get(name);
  if (known !== undefined) return known;
  const lines = typeof __PRIMARY_NAMES__ === "undefined" ? undefined : __PRIMARY_NAMES__.split("\n");
  const found = PRIMARY_GROUPS.filter((_, index) => lines?.[index]?.includes(` ${name} `) ?? true)
    .flatMap((group) => group())
    .filter(({ names }) => names.includes(name));
  if (found.length > 0) byName.set(name, found);
  return found;
}

/** `next` is the argument after the name, which tells `-depth 2` from `-depth`. */
export function findPrimary(name: string, next = ""): Primary | undefined {
  const named = primariesNamed(name);
  return named.find(({ claims }) => claims?.(next)) ?? named.find(({ claims }) => claims === undefined);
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
  const { mayFail = ["call", "contents"].includes(needOf(node)) } = primaryOf(node);
  return typeof mayFail === "function" ? mayFail(node.operand) : mayFail;
}

/** The primaries in its operand, if that is an expression. */
export function primariesInside(node: PrimaryNode): PrimaryNode[] {
  const inner = primaryOf(node).inner?.(node.operand);
  return inner === undefined ? [] : primariesIn(inner);
}

export function mayPrune(node: PrimaryNode): boolean {
  const { effect, prunes } = primaryOf(node);
  return effect === "prune" || prunes === true;
}

/** Under -sort, actions and tests that depend on the order run after the walk. A -prune cannot wait that long. */
export function waitsForSort(node: PrimaryNode): boolean {
  const { kind, effect } = primaryOf(node);
  return kind === "action" ? effect !== "prune" : effect === "state";
}

/** Whether the action is known to remove its entry, itself or by a program such as rm. */
export function removesEntry(node: PrimaryNode): boolean {
  const { deletes, commands } = primaryOf(node);
  return deletes ?? commands?.(node.operand).some(removesPath) ?? false;
}

/** Whether it removes a directory with all that is in it. */
export function removesWholeTree(node: PrimaryNode): boolean {
  const { deletes, prunes, commands } = primaryOf(node);
  return deletes ? prunes === true : (commands?.(node.operand).some(removesTree) ?? false);
}

/** A test's answer, if that is the same for every directory. */
export function answerForDirectories(node: PrimaryNode): boolean | undefined {
  if (primaryOf(node).onlyFiles) return false;
  return node.name === "-type" ? (((node.operand as number) >> FileType.Directory) & 1) === 1 : undefined;
}

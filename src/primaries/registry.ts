import type { PrimaryNode } from "../query/expression.ts";
import { controlPrimaries } from "./control.ts";
import { execActions } from "./exec.ts";
import { ignorePrimaries } from "./ignoring.ts";
import { nameTests } from "./names.ts";
import { walkOptions } from "./options.ts";
import { ownerTests } from "./owners.ts";
import { permissionTests } from "./permissions.ts";
import type { Need, Primary } from "./primary.ts";
import { printActions } from "./print.ts";
import { sizeTests } from "./sizes.ts";
import { statfmtActions } from "./statfmt.ts";
import { timeTests } from "./times.ts";
import { typeTests } from "./types.ts";

/** Every primary, in the order that the manual lists them. */
export const PRIMARIES: readonly Primary[] = [
  ...walkOptions,
  ...ignorePrimaries,
  ...nameTests,
  ...typeTests,
  ...sizeTests,
  ...timeTests,
  ...ownerTests,
  ...permissionTests,
  ...printActions,
  ...statfmtActions,
  ...execActions,
  ...controlPrimaries,
];

const byName = new Map<string, Primary>();
for (const primary of PRIMARIES) for (const name of primary.names) byName.set(name, primary);

export function findPrimary(name: string): Primary | undefined {
  return byName.get(name);
}

export function primaryOf(node: PrimaryNode): Primary {
  const primary = findPrimary(node.name);
  if (primary === undefined) throw new TypeError(`the expression holds an unknown primary, ${node.name}`);
  return primary;
}

export function needOf(node: PrimaryNode): Need {
  const { needs } = primaryOf(node);
  return typeof needs === "function" ? needs(node.operand) : needs;
}

// The mixes in which -sort would change what the rest of the expression means.
import { primaryOf } from "../../primaries/registry.ts";
import { type Expression, type PrimaryNode, primariesIn } from "../../query/expression.ts";
import type { Settings, SortOrder } from "../../query/query.ts";
import { UsageError } from "../../query/usage-error.ts";
import { waits } from "./remainder.ts";

function passesNoFolder(part: Expression): boolean {
  if (part.kind === "primary") return part.name === "-type" && !part.words[0]?.includes("d");
  if (part.kind === "not") {
    const { operand } = part;
    return operand.kind === "primary" && operand.name === "-type" && operand.words[0]?.includes("d") === true;
  }
  if (part.kind === "and") return part.operands.some(passesNoFolder);
  return part.kind === "or" && part.operands.every(passesNoFolder);
}

/** The primaries that a folder may get to. */
function openToFolders(part: Expression): PrimaryNode[] {
  if (part.kind === "primary") return [part];
  if (part.kind === "not") return openToFolders(part.operand);
  const last = part.kind === "and" ? part.operands.findIndex(passesNoFolder) : -1;
  return (last < 0 ? part.operands : part.operands.slice(0, last + 1)).flatMap(openToFolders);
}

export function refuseMixes(expression: Expression, { order }: Readonly<Settings>, sortBy: SortOrder): void {
  const nodes = primariesIn(expression);
  const lastPrune = nodes.findLastIndex((node) => primaryOf(node).effect === "prune");
  const deciding = nodes
    .slice(0, lastPrune + 1)
    .find((node) => primaryOf(node).effect === "tree" && !primaryOf(node).always);
  if (deciding !== undefined && order !== "post") {
    const message = `under -sort, ${deciding.name} runs after the walk, too late to decide on a -prune`;
    throw new UsageError(message, deciding.position);
  }
  if (order !== "post") return;

  const forFolders = openToFolders(expression);
  const action = forFolders.find(waits);
  if (action === undefined) return;
  const deletes = forFolders.find((node) => primaryOf(node).names[0] === "-delete");
  if (!(sortBy.reversed && (sortBy.key === "depth" || sortBy.key === "path"))) {
    throw new UsageError(
      `${deletes?.name ?? "-depth"} needs a folder to come after its contents, and this -sort may put it first; use -type f, -sort -depth or -sort -path`,
      nodes.findLast((node) => node.name === "-sort")?.position,
    );
  }
  const empty = deletes && forFolders.find((node) => node.name === "-empty");
  if (empty !== undefined) {
    const message =
      "under -sort, -empty is tested before anything is deleted, and would miss the folders that become empty";
    throw new UsageError(message, empty.position);
  }
}

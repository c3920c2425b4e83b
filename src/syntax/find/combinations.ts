// Rejects combinations of primaries that parse, but would not do what they appear to.
import { primariesInside, primaryOf } from "../../primaries/registry.ts";
import type { PrimaryNode } from "../../query/expression.ts";
import type { Settings } from "../../query/settings.ts";
import { UsageError } from "../../query/usage-error.ts";
import type { Bytes } from "../../system/bytes.ts";
import { isStandardInput, wouldEmpty } from "../../system/standard-input.ts";

export interface CommandLine {
  /** The primaries as they were written, with no default -print. */
  readonly nodes: readonly PrimaryNode[];
  readonly settings: Readonly<Settings>;
  readonly hasRoots: boolean;
  /** Whether -d stood among the flags. */
  readonly hasDepthFlag: boolean;
}

export function checkExclusions(nodes: readonly PrimaryNode[]): void {
  const stray = nodes
    .flatMap(primariesInside)
    .find((node) => primaryOf(node).effect !== "none" || primaryOf(node).exclusion);
  if (stray && primaryOf(stray).effect === "state")
    throw new UsageError(
      `-exclude cannot take ${stray.name}, which depends on the order; use '!'`,
      stray.position,
    );
  if (stray) throw new UsageError("-exclude takes only tests", stray.position);
}

export function checkCombinations({ nodes, settings, hasRoots, hasDepthFlag }: CommandLine): void {
  const all = nodes.concat(nodes.flatMap(primariesInside));
  const lastByName = new Map(all.map((node) => [primaryOf(node).names[0], node]));
  const named = (name: string): PrimaryNode | undefined => lastByName.get(name);
  const refuse = (node: PrimaryNode | undefined, message: string): void => {
    if (node !== undefined) throw new UsageError(message, node.position);
  };

  checkExclusions(nodes);
  const depthIsWritten =
    hasDepthFlag || nodes.some((node) => node.name === "-depth" && node.words.length === 0);
  if (!depthIsWritten && named("-delete")) {
    refuse(
      named("-prune"),
      "-delete implies -depth, under which -prune protects nothing; use -exclude instead, or write -depth to go on",
    );
  }
  const lists = all.filter((node) => node.name === "-files0-from" || node.name === "-files-from");
  const list = lists.at(-1);
  // Of several -files0-from the last wins, as in GNU find.
  if (named("-files-from")) refuse(lists[1], "only one list of roots can be read; join them");
  if (hasRoots && settings.rootsFrom !== undefined) {
    refuse(list, `${list?.name} cannot be combined with roots on the command line`);
  }
  const { rootsFrom } = settings;
  if (rootsFrom !== undefined) {
    refuse(
      nodes.find((node) => primaryOf(node).writesFile && wouldEmpty(node.words[0] as Bytes, rootsFrom)),
      `this would empty the list of ${list?.name} before it is read; write to another file`,
    );
  }
  if (settings.rootsFrom !== undefined && settings.readsAnswers && isStandardInput(settings.rootsFrom)) {
    refuse(list, "-ok and -okdir read their answers from stdin, so the roots cannot come from there");
  }
}

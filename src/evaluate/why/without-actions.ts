// A test such as -duplicate depends on the entries before it. To explain one, -why first runs the whole search
// with no actions and no output.
import type { Host } from "../../primaries/host.ts";
import { primaryOf } from "../../primaries/registry.ts";
import { replacing } from "../../query/expression.ts";
import type { Query } from "../../query/query.ts";
import type { Bytes } from "../../system/bytes.ts";
import { CapturingWriter } from "../dry-run/script.ts";

export function withoutActions({ expression, settings }: Query, roots: readonly Bytes[]): Query {
  return {
    roots,
    settings: { ...settings, why: undefined, rootsFrom: undefined, debug: undefined, dryRun: false },
    expression: replacing(expression, (node) => {
      const { kind, effect, prunes } = primaryOf(node);
      if (kind !== "action" || effect === "prune") return node;
      return prunes ? { ...node, name: "-prune" } : { kind: "and", operands: [] };
    }),
  };
}

export function silenced(host: Host): Host {
  const ignore = (): void => {};
  return Object.create(host, {
    warn: { value: ignore },
    stdout: { value: new CapturingWriter(false, ignore) },
  });
}

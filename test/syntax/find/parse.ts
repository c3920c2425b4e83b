// Parses and compiles a command line without running it.
import { Search } from "../../../src/evaluate/search.ts";
import { Writer } from "../../../src/output/writer.ts";
import type { Host } from "../../../src/primaries/host.ts";
import { primaryOf } from "../../../src/primaries/registry.ts";
import { primariesIn } from "../../../src/query/expression.ts";
import type { Query } from "../../../src/query/query.ts";
import { parseFindCommand } from "../../../src/syntax/find/command-line.ts";
import { openSystem } from "../../../src/system/backend.ts";
import type { Bytes } from "../../../src/system/bytes.ts";

const nowhere = new Writer(-1, "nowhere", false);

const host: Host = {
  system: openSystem(),
  stdout: nowhere,
  stderr: nowhere,
  environment: { TZ: "UTC" },
  now: { seconds: 1_700_000_000, nanoseconds: 0 },
  unicode: true,
  umask: () => 0o022,
  warn() {},
};

/** Undefined for --help and --version. */
export function parse(words: readonly string[]): Query | undefined {
  const invocation = parseFindCommand(words as Bytes[], host);
  return invocation.kind === "search" ? invocation.query : undefined;
}

/** Actions are left out, since compiling one may create a file. */
export function parseAndCompile(words: readonly string[]): Query | undefined {
  const query = parse(words);
  const nodes = query ? primariesIn(query.expression) : [];
  for (const node of nodes) if (primaryOf(node).kind !== "action") new Search(query, host).compile(node);
  return query;
}

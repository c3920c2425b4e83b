// Runs each `console` block of the README and the cookbook in a sample tree of its own.
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { root } from "../../scripts/package.mjs";
import { writeSampleTree } from "../../scripts/sample-tree.mjs";
import { packageFolder } from "../library/walks.ts";
import { makeTree, needs } from "../support/index.ts";

const PEERS = /\b(xargs|fzf|jq|tar|parallel|sha256sum)\b/g;
const ORDERED = /sort|-tree|tsfind -s /;

function sessionsOf(page: string) {
  const text = readFileSync(join(root, page), "utf8");
  return Array.from(text.matchAll(/^```console\n\$ (.*?)^```/gms), (match) => {
    const before = text.slice(0, match.index);
    const steps = match[1].split(/^\$ /m).map((step) => {
      const [command, ...lines] = step.replace(/\\\n/g, "").split("\n").slice(0, -1);
      return { command, lines };
    });
    // A block that opens as ```js NAME is a file that the session after it may use.
    const files = [...before.matchAll(/^```\w+ (\S+)\n(.*?)^```/gms)];
    const used = files.filter(([, name]) => match[1].includes(name === "package.json" ? "npm run" : name));
    return { steps, files: used.map(([, name, contents]) => ({ name, contents })), first: steps[0].command };
  });
}

describe.for(["README.md", "docs/cookbook.md"])("%s", (page) => {
  const sessions = sessionsOf(page);

  test("has examples", () => expect(sessions.length).toBeGreaterThan(0));

  test.for(sessions)("$first", async ({ steps, files }) => {
    needs("git", ...steps.flatMap(({ command }) => command.match(PEERS) ?? []));
    const tree = await makeTree({ node_modules: {} }, { cwd: "shop" });
    writeSampleTree(tree.path("shop"));
    symlinkSync(packageFolder(), tree.path("node_modules/tsfind"));
    for (const { name, contents } of files) writeFileSync(tree.path("shop", name), contents);
    for (const { command, lines } of steps) {
      const result = await tree.shell(`set -o pipefail; { ${command}\n} 2>&1`);
      expect(result)[ORDERED.test(command) ? "toPrintInOrder" : "toPrint"](lines);
    }
  });
});

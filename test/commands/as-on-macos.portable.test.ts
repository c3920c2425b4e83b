// Runs the code for macOS, by telling Node that it is there.
import { expect, test } from "vitest";
import { cannotApply, makeTree, onWindows } from "../support/index.ts";

const [COMPOSED, DECOMPOSED] = ["caf\u00e9", "cafe\u0301"];

test.each([
  ["true", ["./r/other"]],
  ["false", ["./r/other", `./r/${DECOMPOSED}`, `./r/${DECOMPOSED}/f`]],
])("with core.precomposeUnicode = %s, rules see the names that git sees", async (value, ignored) => {
  if (onWindows) cannotApply("differs");
  const tree = await makeTree({
    "darwin.cjs": 'Object.defineProperty(process, "platform", { value: "darwin" });',
    r: {
      ".git": { HEAD: "ref: refs/heads/main\n", config: `[core]\nprecomposeUnicode = ${value}\n` },
      ".gitignore": `/[co]*\n!/${COMPOSED}\n`,
      [DECOMPOSED]: { f: "" },
      other: "",
    },
  });
  const env = { NODE_OPTIONS: "--require ./darwin.cjs", GIT_CONFIG_NOSYSTEM: "1" };
  expect(await tree.with({ env }).tsfind("-ignored")).toPrint(ignored);
});

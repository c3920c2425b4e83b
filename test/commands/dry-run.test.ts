import { expect, test } from "vitest";
import { backEnd, bytes, link, makeTree, type Tree } from "../support/index.ts";

const ODD = ["a b", "it's", "-n", "$(x)", "100%s", "\\n", "new\nline", "*", "é\x1b"];
if (backEnd === "native") ODD.push(bytes("\xff"));

const SPEC = {
  in: Object.fromEntries(ODD.map((name) => [name, { [name]: "text", void: { e: "" } }])),
  ln: link("in"),
  log: "old\n",
};

/** It logs its folder and its arguments in the tree at $TOP. */
const RECORD = `sh -c 'printf "<%s>" "\${PWD#"$TOP"}" "$@" >> "$TOP/log"; echo >> "$TOP/log"' sh`;

async function stateOf(tree: Tree) {
  const paths = await tree.list();
  const outputs = paths.filter((path) => !path.startsWith("in") && path !== "ln");
  return { paths, outputs: outputs.map((path) => tree.read(path)) };
}

test.each([
  "tsfind -s in $DRY -name void -o -type f -delete",
  "tsfind -s in $DRY -empty -delete",
  "tsfind -s in ln $DRY -delete",
  `tsfind -s in $DRY -exec ${RECORD} {} x{} ';'`,
  `tsfind -s in $DRY -exec ${RECORD} {} +`,
  `tsfind -s in $DRY -execdir ${RECORD} {} ';'`,
  `tsfind -s -H ln $DRY -execdir ${RECORD} {} +`,
  `tsfind -s in $DRY -fprint log -fprintf ./log '%f\\0' -fprint0 '-new file' -false -fls none`,
  `tsfd --sort path $DRY . in -x ${RECORD} {/} {//}`,
  `tsfd --sort path $DRY --batch-size 7 . in -X ${RECORD} {} last`,
])("a shell that runs the dry run does what the real run does: %s", async (line) => {
  const [real, dry] = [await makeTree(SPEC), await makeTree(SPEC)];
  const before = await stateOf(dry);
  expect(await real.shell(line, { env: { TOP: real.root } })).toPrint([]);
  const script = await dry.shell(line, { env: { DRY: line.startsWith("tsfd") ? "--dry-run" : "-dry-run" } });
  expect(await stateOf(dry)).toEqual(before);
  expect(await dry.run("bash", ["-e"], { input: script.stdoutBytes, env: { TOP: dry.root } })).toPrint([]);
  expect(await stateOf(dry)).toEqual(await stateOf(real));
  expect(await stateOf(real)).not.toEqual(before);
});

test("an action counts as true, and -ok does not ask", async () => {
  const tree = await makeTree({ a: "" });
  const result = await tree.tsfind("a", "-dry-run", "-ok", "false", "{}", ";", "-delete", "-print");
  expect(result).toPrintInOrder(["false a", "rm -- a", "a"]);
});

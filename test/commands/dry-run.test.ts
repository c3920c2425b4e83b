import fc from "fast-check";
import { expect, test } from "vitest";
import {
  backEnd,
  bytes,
  file,
  folder,
  hardLink,
  link,
  makeTree,
  needs,
  propertyOptions,
  type Tree,
} from "../support/index.ts";

const ODD = ["a b", "it's", "-n", "$(x)", "100%s", "\\n", "new\nline", "*", "é\x1b", "end\n"];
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
  needs("dash");
  const [real, dry] = [await makeTree(SPEC), await makeTree(SPEC)];
  const before = await stateOf(dry);
  expect(await real.shell(line, { env: { TOP: real.root } })).toPrint([]);
  const script = await dry.shell(line, { env: { DRY: line.startsWith("tsfd") ? "--dry-run" : "-dry-run" } });
  expect(await stateOf(dry)).toEqual(before);
  expect(await dry.run("dash", ["-e"], { input: script.stdoutBytes, env: { TOP: dry.root } })).toPrint([]);
  expect(await stateOf(dry)).toEqual(await stateOf(real));
  expect(await stateOf(real)).not.toEqual(before);
});

test("-ok does not ask, and what depends on a command is joined to it", async () => {
  const tree = await makeTree({ a: "" });
  expect(await tree.shell("tsfind a -dry-run -ok false {} ';' -delete -print")).toPrint([
    "false a && rm -- a && printf 'a\\n'",
  ]);
  expect(
    await tree.shell("tsfind a -dry-run -exec x ';' '(' -exec y ';' , -delete ')' , -print"),
  ).toPrintInOrder(["x && { y; rm -- a; }", "printf 'a\\n'"]);
});

test("link counts, contents and targets are those that the real run would meet", async () => {
  const tree = await makeTree({ "d/a": "x", "d/b": hardLink("d/a"), "d/c": link("a"), "d/e": link("b") });
  const dry = (line: string) => tree.shell(`tsfind -s d ${line} -delete -dry-run`);
  expect(await dry("-type f -links +1")).toPrint(["rm -- d/a"]);
  expect(await dry("'(' -name a -o -xtype l ')'")).toPrint(["rm -- d/a", "rm -- d/c"]);
  expect(await dry("'(' -name a -o -has a ')'")).toPrint(["rm -- d/a"]);
  expect(await dry("d -name b")).toPrint(["rm -- d/b"]);
});

test("a deletion that would fail is reported as in the real run, and is false", async () => {
  const tree = await makeTree({ "full/f": "", shut: folder({ f: "" }, { mode: 0o555 }) }, { asUser: true });
  const line = "tsfind -s full shut '(' -name full -o -path shut/f ')' -delete -print";
  const real = await tree.shell(line);
  expect(real).toFail(/'full': Directory not empty\n.*'shut\/f': Permission denied/, { lines: [] });
  expect(await tree.shell(`${line} -dry-run`)).toFail(real.stderr, { lines: [] });
});

test.each([
  ["-type f -links +1 -exec rm {} ';'", /cannot foresee -links on 'd\/b'/],
  ["-depth '(' -type f -o -empty ')' -exec rm -d {} ';'", /cannot foresee -empty on 'd'/],
  ["-name a -exec rm {} ';' , -xtype l -delete", /cannot foresee -xtype on 'd\/a'/],
  ["-exec grep -q x {} ';' -o -delete", /cannot foresee -exec .*whether -delete runs/],
  ["-exec true ';' -prune", /cannot foresee -prune/],
  ["-exec true ';' -count", /cannot foresee -count/],
  ["-exec true ';' -exec rm {} +", /cannot foresee -exec/],
  ["-type f -exec chmod +x {} ';' -executable -delete", /cannot foresee -executable/],
])("what rests on a command's work is refused, with nothing printed: %s", async (line, message) => {
  const tree = await makeTree({ "d/a": "x", "d/b": hardLink("d/a") });
  expect(await tree.shell(`tsfind -s d ${line} -dry-run`)).toFail(message, { lines: [] });
});

test("a name is not run as code where the program shares its name with a built-in", async () => {
  const tree = await makeTree({ "x;touch pwned": "", "a\\cb": "" });
  await tree.shell("tsfind -type f -exec eval {} ';' -dry-run | sh");
  expect(await tree.list()).not.toContain("pwned");
  expect(await tree.shell("tsfind -name 'a*' -exec echo {} ';' -dry-run | sh")).toPrint(["./a\\cb"]);
});

test.each([
  "-print -delete",
  "-print0 , -false -delete",
  "-fprint /dev/stdout",
  "-printf '%p\\n' -exec true ';'",
])("a printed name is not run as code: %s", async (actions) => {
  const tree = await makeTree({ "a;rm keep;": "", keep: "" });
  const { stdout, stderr } = await tree.shell(`tsfind -name 'a*' ${actions} -dry-run | sh`);
  expect([stdout.slice(0, -1), stderr]).toEqual(["./a;rm keep;", ""]);
  expect(await tree.list()).toContain("keep");
});

test.each([
  "( ! -exec false ; -o -exec true ; ) -delete",
  "( ! -exec false ; -o -exec true ; -exec true ; ) -delete",
  "( ! -exec false ; -o ! -exec false ; -o -exec true ; ) -delete",
])("an action that follows one command's failure or another's success is refused: %s", async (words) => {
  const tree = await makeTree({ a: "" });
  const result = await tree.tsfind("a", ...words.split(" "), "-dry-run");
  expect(result).toFail(/cannot foresee -delete on 'a': it is reached if one command fails or if another/);
});

const NAMES = [
  "a",
  "b",
  "old",
  "Bob's",
  "x y",
  "n\n",
  backEnd === "native" ? bytes("A\xeb's old \x81") : "\x01'",
];
const TESTS = [
  ...[
    "-type f",
    "-type d",
    "-type l",
    "-name a",
    "-name '*old*'",
    "-empty",
    "-links +1",
    "-links 2",
    "-has a",
  ],
  ...["-xtype l", "-xtype f", "-readable", "-mmin -60", "-size -1", "-exec test -s {} ';'", "-true"],
];
const ACTIONS = ["-delete", "-delete", "-delete -limit 2", "-exec rm -df -- {} ';'"];

const name = fc.constantFrom(...NAMES);
const leaf = fc.oneof(
  fc.constantFrom(file({ mtime: 1e9 }), file({ content: "x" }), hardLink("first"), hardLink("first")),
  fc.tuple(fc.constantFrom("", "../", "a/"), name).map((parts) => link(parts.join(""))),
);
const folderOf = (inner) => fc.dictionary(name, inner, { maxKeys: 4, noNullPrototype: true });
const oldFolder = (inner) => folderOf(inner).map((children) => folder(children, { mtime: 1e9 }));
const condition = fc
  .tuple(fc.constantFrom("", "", "! "), fc.constantFrom(...TESTS))
  .map((parts) => parts.join(""));

test("a dry run piped to dash or bash leaves the tree that the real run leaves", async () => {
  needs("dash");
  const cases = fc.record({
    children: folderOf(fc.oneof(leaf, oldFolder(fc.oneof(leaf, oldFolder(leaf))))),
    roots: fc.constantFrom("t", "t", "-L t", "t/a t", "t first"),
    conditions: fc.array(condition, { minLength: 1, maxLength: 3 }),
    operator: fc.constantFrom(" -o ", " -o ", " "),
    action: fc.constantFrom(...ACTIONS),
  });
  const options = propertyOptions(30);
  let compared = 0;
  const property = fc.asyncProperty(cases, async ({ children, roots, conditions, operator, action }) => {
    const make = () => makeTree({ first: "x", t: { keep: "x", ...children } });
    const [real, dash, bash] = [await make(), await make(), await make()];
    const before = await real.list();
    const line = `tsfind -s ${roots} -depth '(' ${conditions.join(operator)} ')' ${action}`;
    await real.shell(line);
    const { stderr } = await dash.shell(`${line} -dry-run | dash`);
    await bash.shell(`${line} -dry-run | bash`);
    const isRefused = stderr.includes("cannot foresee");
    expect(isRefused && !line.includes("-exec")).toBe(false);
    const after = isRefused ? before : await real.list();
    expect([await dash.list(), await bash.list()], line).toEqual([after, after]);
    if (after.length < before.length) compared++;
  });
  await fc.assert(property, options);
  expect(compared).toBeGreaterThan(options.numRuns / 3);
});

test("the script of tsfd --base-directory runs in that folder", async () => {
  const tree = await makeTree({ a: "", "sub/a": "" });
  expect(await tree.shell("tsfd --base-directory sub --dry-run -x rm | sh")).toPrint([]);
  expect(await tree.list()).toEqual(["a", "sub"]);
});

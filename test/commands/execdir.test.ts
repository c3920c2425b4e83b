import { expect, test } from "vitest";
import { bytes, folder, link, makeTree, needs, nested } from "../support/index.ts";

const WHERE = ["sh", "-c", 'echo "$(pwd -P)" "$@"', "sh"];

test("runs in the entry's folder, on ./name", async () => {
  const tree = await makeTree({ "t/d/-rf": "" });
  expect(await tree.tsfind("t", "-execdir", ...WHERE, "{}", "x<>{}", ";")).toPrintInOrder([
    `${tree.root} ./t x<>./t`,
    `${tree.root}/t ./d x<>./d`,
    `${tree.root}/t/d ./-rf x<>./-rf`,
  ]);
});

test.each([";", "+"])("a root runs in the folder that its path names (%s)", async (end) => {
  const tree = await makeTree({ "t/a/f": "" });
  const roots = ["t/", "t//a//", ".", "/", "t/a/..", "./t/a/f", "/dev"];
  expect(await tree.tsfind(...roots, "-maxdepth", "0", "-execdir", ...WHERE, "{}", end)).toPrintInOrder([
    `${tree.root} ./t/`,
    `${tree.root}/t ./a/`,
    `${tree.root} ./.`,
    "/ /",
    `${tree.root}/t/a ./..`,
    `${tree.root}/t/a ./f`,
    "/ ./dev",
  ]);
});

test.each([[[]], [["-depth"]], [["-L"]], [["-type", "f"]], [["-print"]], [["-mindepth", "2"]]])(
  "batches are GNU find's, with %j",
  async (words) => {
    needs("find");
    const tree = await makeTree({
      t: { a: "", b: { c: "", d: { e: "", f: "" }, g: "" }, h: { i: "" }, empty: {}, j: "", ln: link("h") },
    });
    const start = words[0] === "-L" ? ["-L", "t", "t/h"] : ["t", "t/h", ...words];
    const command = [...start, "-execdir", ...WHERE, "{}", "+"];
    expect(await tree.tsfind(...command)).toPrintInOrder((await tree.run("find", command)).lines);
  },
);

test("a folder's batch has run before the folder itself comes up under -depth", async () => {
  const tree = await makeTree({ "t/a/f": "", "t/a/g": "", "t/b/c/h": "" });
  const result = await tree.shell("tsfind t -depth -type f -execdir rm {} + -o -exec rmdir {} ';'");
  expect(result).toPrint([]);
  expect(await tree.list()).toEqual([]);
});

test("a failed command is false after ; and gives status 1 after +", async () => {
  const tree = await makeTree({ f: "" });
  expect(await tree.tsfind("f", "-execdir", "false", ";", "-print")).toPrint([]);
  expect(await tree.tsfind("f", "-execdir", "false", "{}", "+", "-print")).toPrint(["f"], { status: 1 });
});

test("a program with a slash is found from the entry's folder", async () => {
  const tree = await makeTree({ "d/say": link("/bin/echo") });
  expect(await tree.tsfind("-name", "say", "-execdir", "{}", "hi", ";")).toPrint(["hi"]);
});

test("a folder that cannot be entered is reported", async () => {
  const tree = await makeTree({ d: folder({ f: "" }, { mode: 0o444 }) }, { asUser: true });
  const result = await tree.tsfind("d", "-name", "f", "-execdir", "echo", "{}", ";");
  expect(result).toFail("'echo': Permission denied (in 'd')", { lines: [] });
});

test("-okdir asks with the whole path", async () => {
  const tree = await makeTree({ "d/f": "" }, { input: "n\ny\n" });
  expect(await tree.tsfind("d", "-okdir", ...WHERE, "{}", ";")).toPrint([`${tree.root}/d ./f`], {
    stderr: "< sh ... d > ? < sh ... d/f > ? ",
  });
});

test.each([
  ["-execdir", "$PATH:."],
  ["-execdir", ":$PATH"],
  ["-execdir", "$PATH:"],
  ["-okdir", "$PATH:node_modules/.bin"],
])("%s refuses PATH=%s before anything runs", async (primary, path) => {
  const result = await (await makeTree()).shell(`PATH=${path} tsfind -print ${primary} /bin/echo ';'`);
  expect(result).toFail(/PATH/, { lines: [] });
});

test.each([";", "+"])("a folder swapped for a link does not lead outside (%s)", async (end) => {
  const tree = await makeTree({ "t/d/f": "inside\n", "outside/f": "outside\n" });
  const swap = ["-exec", "sh", "-c", "mv t/d moved && ln -s ../outside t/d", ";"];
  expect(await tree.tsfind("t", "-name", "f", ...swap, "-execdir", "cat", "{}", end)).toPrint(["inside"]);
});

test.each([";", "+"])("works past PATH_MAX with few descriptors (%s)", async (end) => {
  const tree = await makeTree(nested(60, "n".repeat(250), { f: "deep\n" }));
  const result = await tree.shell(`ulimit -n 32; tsfind -depth -execdir ls -d {} '${end}'`);
  expect(result).toPrint(["./f", ...Array(60).fill(`./${"n".repeat(250)}`), "./."]);
});

test("a folder whose name is not UTF-8 is entered", async () => {
  const tree = await makeTree({ [bytes("d\xe9")]: { f: "hi\n" } });
  const result = await tree.tsfind("-name", "f", "-execdir", "cat", "{}", ";");
  expect(result).toPrint(["hi"]);
});

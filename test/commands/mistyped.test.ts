// Command lines that are well formed, but probably not what was meant.
import { describe, expect, test } from "vitest";
import { makeTree, type Tree } from "../support/index.ts";

const run = (tree: Tree, line: string) => tree.tsfind(...line.split(" "));

const FILES = { "nm/i": "", "old/a.o": "", "old/k": "", "v/w.o": "", "Documents/x": "", "d.log": "" };

describe("a bare word in an expression that can change files", () => {
  test.each([
    [". -exclude nm -name *.log -delete", "nm", "-exclude -name 'nm'"],
    ["-exclude old/k -name *.log -delete", "old/k", "-exclude -path 'old/k'"],
    ["old -name *.o -o v -delete", "v", "-o -name 'v'"],
    ["-name *.o -or -L v -delete", "v", "-or -name 'v'"],
    ["! v -delete", "v", "! -name 'v'"],
    ["-type f -a v -delete", "v", "-a -name 'v'"],
    ["( v -type f ) -delete", "v", "( -name 'v'"],
    ["-print , v -delete", "v", ", -name 'v'"],
    ["-delete -exclude ( -name x -o v -type d )", "v", "-o -name 'v'"],
    [". ! -name My Documents -delete", "Documents", "-name 'My Documents'"],
    ["! -name My Documents -delete", "Documents", "-name 'My Documents'"],
    ["-name My Documents -prune -o -exec rm {} ;", "Documents", "-name 'My Documents'"],
    ["-f old -type f -delete v", "v", "-name 'v'"],
    ["-type f old -delete v", "v", "-name 'v'"],
    ["old name *.o -delete", "name", "'-name'"],
    ["old name -delete", "name", "'-name'? If it is a root, write it after -f"],
    ["old empty -type f -delete", "empty", "'-empty'"],
    ["old –name *.o -delete", "–name", "'-name'"],
    ["old -type f v -delete -dry-run", "v", "-name 'v'"],
    ["old -type f v -execdir rm {} +", "v", "-name 'v'"],
    ["old -type f v -ok rm {} ;", "v", "-name 'v'"],
    ["old -type f v -run rm ;", "v", "-name 'v'"],
    ["old -type f v -fprint out", "v", "-name 'v'"],
    ["old -type f v -fprintf out %p", "v", "-name 'v'"],
    ["old -type f v -fls out -dry-run", "v", "-name 'v'"],
  ])("is refused: %s", async (line, word, meaning) => {
    const tree = await makeTree(FILES);
    const before = (await run(tree, "-s")).stdout;
    const result = await run(tree, line);
    expect(result).toFail(`did you mean ${meaning}`, { lines: [] });
    const [, command, marks] = result.stderr.split("\n");
    const underlined = command.slice(marks.indexOf("^"), marks.length);
    expect(underlined.replaceAll("'", "")).toBe(word);
    expect((await run(tree, "-s")).stdout).toBe(before);
  });

  test.each([
    ["-name *.o -delete old", ["./v/w.o"]],
    ["-name *.o old -delete", ["./v/w.o"]],
    ["( -name *.o ) old -delete", ["./v/w.o"]],
    ["-name *.o -delete old v", []],
    ["old -name *.o -delete -f v", []],
  ])("is a root where the roots stand together: %s", async (line, left) => {
    const tree = await makeTree(FILES);
    expect(await run(tree, line)).toPrint([]);
    expect(await run(tree, "-name *.o")).toPrint(left);
  });
});

test.each(["old json", "old user", "run old"])(
  "a missing root is not taken for a primary that makes no sense there: %s",
  async (roots) => {
    const tree = await makeTree(FILES);
    expect(await run(tree, `${roots} -name *.o -delete`)).toFail(
      /^tsfind: '\w+': No such file or directory\n$/,
    );
    expect(await run(tree, "-name *.o")).toPrint(["./v/w.o"]);
  },
);

test("where nothing can change, a doubtful word is searched, with one warning", async () => {
  const tree = await makeTree(FILES);
  const stderr = /^tsfind: warning: 'v' is searched as a root; did you mean -o -name 'v'\?.*\n$/;
  expect(await run(tree, "old -name *.o -o v -name k -L")).toPrint(["old/a.o", "old/k", "v/w.o"], { stderr });
  expect(await run(tree, "old -name *.o v -nowarn")).toPrint(["old/a.o", "v/w.o"]);
});

test("a word that is no file is refused with its likely meaning", async () => {
  expect(await run(await makeTree(), "-exclude vendor -print")).toFail(
    "did you mean -exclude -name 'vendor'?",
  );
});

describe("a guard that is lost", () => {
  test.each([
    ["-exclude -path nm -delete", "would protect nothing: a path starts with its root"],
    ["-exclude ( -name x -o -path nm/* ) -type f -exec rm {} +", "would protect nothing"],
    ["-exclude -path nm/* -exclude -path ./v/* -delete", "would protect nothing"],
    ["-exclude -path nm -exclude -path nm/ -delete", "would protect nothing"],
    ["-exclude -path ./nm/ -delete", "no path below a root ends in '/'"],
    ["-exclude -name nm/ -delete", "no name holds a '/'"],
    ["-fprint -empty -delete", "-fprint would take '-empty' as its operand"],
    ["-printf -empty -delete", "-printf would take '-empty'"],
    ["! -name -print -delete", "-name would take '-print'"],
    ["-exclude -name -empty -delete", "-name would take '-empty'"],
    ["-delete -name -dry-run", "-name would take '-dry-run'"],
  ])("is refused: %s", async (line, message) => {
    const tree = await makeTree(FILES);
    const before = await tree.list();
    expect(await run(tree, line)).toFail(message, { lines: [] });
    expect(await tree.list()).toEqual(before);
  });

  test.each([
    "old -exclude -path v -name k -delete",
    "-exclude -path ./nm -name k -delete",
    "-exclude ( -path nm -o -path ./nm ) -name k -delete",
    "old -exclude -path ./old/a.o -exclude -path old/a.o -type f -delete",
    "! -path nm/* ! -path */nm/* -name k -delete",
    "( -name -print -o -name k ) -delete",
    "( -path nm -o -name k ) -delete",
    "! -path nm/* -name k -delete -nowarn",
  ])("is not seen in %s", async (line) => {
    const tree = await makeTree(FILES);
    expect(await run(tree, line)).toPrint([]);
    expect(await tree.list()).not.toContain("old/k");
  });

  test.each([
    ["old -delete -name *.o", /^tsfind: warning: -name '\*.o' stands after -delete.*\n$/],
    ["old -depth -name x -prune -o -type f -exec rm {} +", /^tsfind: warning: -prune protects nothing.*\n$/],
  ])("gets a warning where it comes too late: %s", async (line, stderr) => {
    expect(await run(await makeTree(FILES), line)).toPrint([], { stderr });
    expect(await run(await makeTree(FILES), `${line} -nowarn`)).toPrint([]);
  });

  test("gets a warning, in a script too, where find accepts it", async () => {
    const stderr = /^tsfind: warning: -path nm protects nothing.*\n$/;
    expect(await run(await makeTree(FILES), "-path nm -prune -o -name k -exec rm {} +")).toPrint([], {
      stderr,
    });
  });
});

test.each(["-files0-from list -fprint0 ./list", "-files0-from - -fls list <list"])(
  "the list of roots is not emptied: %s",
  async (line) => {
    const tree = await makeTree({ a: "", list: "a\0" });
    expect(await tree.shell(`tsfind ${line}`)).toFail("would empty the list");
    expect(tree.read("list")).toBe("a\0");
  },
);

describe("-warn", () => {
  test.each([
    ["-exclude -name a -o -name b", "it takes one test, or several in ( )"],
    ["! -exclude -name a", "always true, also beside !"],
    ["-exclude -true", "leaves out everything"],
    ["-exclude -path nm", "a path starts with its root, such as '.'"],
    ["-name a -xdev", "also for the -name before it"],
    ["-xdev -mount", "-xdev adds nothing to -mount"],
    ["-depth -name a -prune", "-prune does nothing under -depth"],
    ["-mindepth 3 -maxdepth 1", "nothing is within both"],
    ["-O9", "the same as -O4"],
    ["-links -0", "nothing is less than 0"],
    ["-size -0k", "nothing is less than 0"],
    ["-lname a\\", "backslash escapes nothing"],
    ["-type f -name a -type d", "-type f -type d is never true"],
    ["-print -name a", "-name a has no effect"],
    ["-name a , -print", "-name a has no effect"],
    ["-print -o -name a -print", "-name a -print is never reached"],
  ])("points out %s", async (line, message) => {
    const tree = await makeTree();
    expect(await run(tree, `-warn ${line}`)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining(message),
    });
    expect(await run(tree, line)).toMatchObject({ status: 0, stderr: "" });
  });

  test.each([
    "-xdev -name .git -prune -o -type f -print",
    "-name a -maxdepth 1 -exclude ( -name b -o -path ./c/* )",
    "-type f,l ! -type l -path */a -name a\\\\",
    "( -name a -prune -false -o -type d ) -print -quit",
    "-name a -print , -name b -exec true ;",
  ])("has nothing to say of %s", async (line) => {
    expect(await run(await makeTree(), `-warn ${line}`)).toMatchObject({ status: 0, stderr: "" });
  });
});

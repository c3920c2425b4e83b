import { describe, expect, test } from "vitest";
import { bytes, file, folder, layer, link, makeTree, needs } from "../support/index.ts";

const MARCH_5 = 1709654829_000000123n;

describe("-printf", () => {
  test("gives the parts of a path", async () => {
    const tree = await makeTree({ "top/a/b": link("../x") });
    expect(await tree.tsfind("top/", "-printf", "%p|%H|%P|%h|%f|%d|%y%Y|%l\\n")).toPrintInOrder([
      "top/|top/||.|top/|0|dd|",
      "top/a|top/|a|top|a|1|dd|",
      "top/a/b|top/|a/b|top/a|b|2|lN|../x",
    ]);
  });

  test("gives metadata, with flags, width and precision", async () => {
    const tree = await makeTree({ name: file({ size: 2 ** 33, mode: 0o4640, mtime: MARCH_5 }) });
    const format = "%s %T@ %#m %M [%-6p] [%5.2p] %03d %.2TS %TF %TZ\\n";
    expect(await tree.with({ env: { TZ: "NZST-12" } }).tsfind("name", "-printf", format)).toPrint([
      "8589934592 1709654829.0000001230 04640 -rwSr----- [name  ] [   na] 000 09 2024-03-06 NZST",
    ]);
  });

  test("gives the time of birth as stat does", async () => {
    const tree = await makeTree({ f: file({ mtime: 5 }) });
    const [seconds] = (await tree.run("stat", ["-c", "%W", "f"])).lines;
    // POSIX has no birth time. macOS adds one.
    const born = seconds === "0" || (layer === "posix" && process.platform === "linux") ? "" : seconds;
    const { stdout } = await tree.tsfind("f", "-printf", "%Ws|%Bs|%.19w|%.19Wc");
    const [first, second, whole, field] = stdout.split("|");
    expect([first, second, whole]).toEqual([born, born, field]);
  });

  test("passes bytes through, and escapes them on a terminal", async () => {
    needs("script");
    const name = bytes("a\x1b\xe9");
    const tree = await makeTree({ [name]: link("\t") });
    const args = ["-type", "l", "-nocolor", "-printf", "%f\\t%l\\n"];
    expect(await tree.tsfind(...args)).toPrint([`${name}\t\t`]);
    expect(await tree.with({ terminal: true }).tsfind(...args)).toPrint(["a\\x1b\\xe9\t\\t"]);
  });

  test("warns of an unknown directive once, and prints it", async () => {
    const tree = await makeTree({ f: "" });
    expect(await tree.tsfind("-printf", "%q\\n")).toPrint(["%q", "%q"], {
      stderr: /^tsfind: warning: .*'%q'.*\n$/,
    });
  });

  test("with an empty format prints nothing", async () => {
    expect(await (await makeTree({ f: "" })).tsfind("-printf", "")).toPrint([]);
  });

  test("leaves out an entry whose metadata cannot be had, unless none is needed", async () => {
    const tree = await makeTree({ d: folder({ f: "" }, { mode: 0o400 }) }, { asUser: true });
    expect(await tree.tsfind("d", "-name", "f", "-printf", "%p %s\\n")).toFail(/'d\/f': Permission denied/, {
      lines: [],
    });
    expect(await tree.tsfind("d", "-name", "f", "-printf", "%p %y\\n")).toPrint(["d/f f"]);
  });
});

test("%Z fails where there is no SELinux context to be had", async () => {
  const tree = await makeTree({ f: "" });
  const result = await tree.tsfind("f", "-printf", "%Z\\n");
  const label = (await tree.run("stat", ["-c", "%C", "f"])).lines[0];
  if (layer !== "linux") expect(result).toFail(/needs the native back end/, { lines: [] });
  else if (label === "?") expect(result).toFail(/'f': No SELinux context/, { lines: [""] });
  else expect(result).toPrint([label]);
});

describe("-status", () => {
  test("draws a line on a terminal, and erases it before other output and at the end", async () => {
    needs("script");
    const tree = await makeTree({ "d\x1b/f": "" }, { terminal: true });
    const { stdout } = await tree.tsfind("d\x1b", "-status", "-nocolor", "-type", "f");
    const [erase, drawn, restore] = ["\x1b[K", "\x1b7\x1b[?7l", "\x1b[?7h\x1b8"];
    const [before, ...draws] = stdout.split(drawn);
    expect(draws[0]).toContain(`1 seen, in d\\x1b${restore}${erase}`);
    const left = draws.map((text) => text.slice(text.indexOf(restore + erase) + restore.length));
    expect([before, ...left].join("").replaceAll(erase, "")).toBe("d\\x1b/f\n");
  });

  test("writes nothing to a pipe", async () => {
    expect(await (await makeTree({ f: "" })).tsfind("-status")).toPrint([".", "./f"]);
  });
});

test("-ls escapes names and shows a link's target", async () => {
  const tree = await makeTree({ 'a "é': link("x\ny", { mtime: MARCH_5 }) });
  const { stdout } = await tree.tsfind("-type", "l", "-ls");
  expect(stdout).toMatch(/^ *\d+ +0 lrwxrwxrwx {3}1 \S+ +\S+ +3 Mar {2}5 {2}2024 /);
  expect(stdout.split("2024 ").at(-1)).toBe('./a\\ \\"\\303\\251 -> x\\ny\n');
});

test("xargs reads back what -printx wrote", async () => {
  const names = ["a b", "c\nd", "e'\"\\$`\t"];
  const tree = await makeTree(Object.fromEntries(names.map((name) => [name, ""])));
  const result = await tree.shell("tsfind -type f -printx | xargs printf '%s\\0'");
  expect(result).toPrint(
    names.map((name) => `./${name}`),
    { terminator: "\0" },
  );
});

describe("printing to a file", () => {
  test("actions that name one file share it, by any path", async () => {
    const tree = await makeTree({ "t/f": "", out: "old text, longer than the new", alias: link("out") });
    expect(
      await tree.tsfind("t", "-fprint", "out", "-fprint0", "./out", "-fprintf", "alias", "<%d>"),
    ).toPrint([]);
    expect(tree.read("out")).toBe("t\nt\0<0>t/f\nt/f\0<1>");
  });

  test("-fls writes what -ls does", async () => {
    const tree = await makeTree({ f: "" });
    const { stdout } = await tree.tsfind("f", "-ls", "-fls", "out");
    expect(stdout).toMatch(/ f\n$/);
    expect(tree.read("out")).toBe(stdout);
  });

  test("the file is made even if nothing reaches the action", async () => {
    const tree = await makeTree({ out: "old" });
    expect(await tree.tsfind("-false", "-fprint", "out", "-fls", "new")).toPrint([]);
    expect([tree.read("out"), tree.read("new")]).toEqual(["", ""]);
  });

  test("a usage error leaves it alone", async () => {
    const tree = await makeTree({ out: "old" });
    expect(await tree.tsfind("-fprint", "out", "-fprint", "new", "-nmae")).toFail(/-nmae/);
    expect([await tree.list(), tree.read("out")]).toEqual([["out"], "old"]);
  });

  test("a search that is refused after parsing leaves it alone", async () => {
    const tree = await makeTree({ out: "old" });
    expect(await tree.tsfind("-fprint", "out", "-fprint", "no/such")).toFail(/No such file/);
    expect(tree.read("out")).toBe("old");
  });

  test("the standard streams are shared, and not emptied", async () => {
    const tree = await makeTree({ f: "", log: "kept\n" });
    const script = "tsfind f -printf 1 -fprintf /dev/stdout 2 -printf '3\\n' -fprint /dev/stderr >>log";
    expect(await tree.shell(script)).toPrint([], { stderr: /^f\n$/ });
    expect(tree.read("log")).toBe("kept\n123\n");
  });

  test("what was found before -quit is there", async () => {
    const tree = await makeTree({ "t/f": "" });
    await tree.tsfind("t", "-fprint", "out", "-quit");
    expect(tree.read("out")).toBe("t\n");
  });

  test("a failed write is reported", async () => {
    expect(await (await makeTree()).tsfind("-fprint", "/dev/full")).toFail(/'\/dev\/full': No space left/);
  });
});

test.each([
  [["-printf"], /needs a format/],
  [["-printf", "a%"], /%%/],
  [["-printf", "%{"], /reserved/],
  [["-printf", "%99999999999999999999p"], /limited to 1000000/],
  [["-fprintf"], /needs a file/],
  [["-fprintf", "out"], /needs a format/],
  [["-fprintf", "out", "%.9999999p"], /limited/],
  [["-fprint"], /needs a file/],
  [["-fprint0", ""], /needs a file/],
  [["-fls", "no/such"], /'no\/such': No such file/],
  [["-fprint", "."], /Is a directory/],
  [["-fprint", "n".repeat(300)], /too long/],
])("%j is refused", async (args, message) => {
  const tree = await makeTree();
  expect(await tree.tsfind(...args)).toFail(message, { lines: [] });
  expect(await tree.list()).toEqual([]);
});

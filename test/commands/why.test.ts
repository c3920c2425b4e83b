import { expect, test } from "vitest";
import { file, folder, link, makeTree, needs } from "../support/index.ts";

const missing = (path: string, ...reasons: string[]) => [
  `'${path}' is not in the results`,
  ...reasons.map((reason) => `  ${reason}`),
];

test("names the test that decided, with the actual value, and runs no action", async () => {
  const tree = await makeTree({ b: file({ size: 10, mode: 0o640, mtime: 0 }) });
  const why = (line: string) => tree.tsfind("-why", "b", ...line.split(" "));
  expect(await why("( -name a -o -name b ) -size +20c -delete")).toPrintInOrder(
    missing("b", "-size +20c does not match: its size is 10 bytes"),
  );
  expect(await why("-mtime -1 -o ! -perm 640")).toPrintInOrder(
    missing(
      "b",
      "-mtime -1 does not match: it was modified at 1970-01-01T00:00:00Z",
      "-perm 640 matches: its mode is 0640 (-rw-r-----)",
    ),
  );
  expect(await why("-type f -fprint out -exec rm {} ; -delete -limit 5")).toPrintInOrder([
    "'b' is in the results",
    "  -type f matches: its type is file",
    "  unless -limit 5 ends the search first",
  ]);
  expect(await tree.list()).toEqual(["b"]);
});

test("names every obstacle on the way, and the flag that lifts it", async () => {
  const tree = await makeTree({ ".git/HEAD": "", ".ignore": "# built\nout/\n", "out/.x/\x1b.c": "" });
  expect(await tree.tsfd("-d2", "--why", "out/.x/\x1b.c", "y")).toPrintInOrder(
    missing(
      "out/.x/\\x1b.c",
      "'out' is ignored by the rule 'out/' at .ignore:2 (use -I)",
      "'out/.x' is hidden (use -H)",
      "its depth is 3, past --max-depth 2 (use --max-depth 3)",
      "the pattern 'y' does not match: its name is '\\x1b.c'",
    ),
  );
});

test.each([
  [
    "a/b",
    "-name a -prune -o -print",
    "-prune keeps the walk out of './a'",
    "  -name a matches: its name is 'a'",
  ],
  ["a/b", "-exclude -name a", "'./a' is left out by -exclude -name a"],
  ["a/b", "-mindepth 3", "its depth is 2, short of -mindepth 3 (use -mindepth 2)"],
  ["ln/b", "-true", "'./ln' is a symbolic link, which is not followed (use -L)"],
  ["shut/b", "-true", "cannot read './shut': Permission denied"],
  ["a/up/a", "-L", "'./a/up': File system loop: this leads back to '.'"],
  ["a/c", "-true", "there is no 'c' in './a'"],
  ["a/b/c", "-true", "'./a/b' is not a folder"],
  ["..", "-true", "it is not under the root '.'"],
])("%s with %s", async (path, line, ...reasons) => {
  const spec = { a: { b: "", up: link("..") }, ln: link("a"), shut: folder({ b: "" }, { mode: 0 }) };
  const tree = await makeTree(spec, { asUser: true });
  expect(await tree.tsfind("-why", path, ...line.split(" "))).toPrintInOrder(missing(path, ...reasons));
});

test("names a mount point", async () => {
  needs("mounts");
  const tree = await makeTree({ m: {} }, { mounts: "mount -t tmpfs none m; touch m/a" });
  for (const option of ["-xdev", "-mount"]) {
    expect(await tree.tsfind(option, "-why", "m/a")).toPrintInOrder(
      missing("m/a", "'./m' is on another file system (drop -xdev or -mount)"),
    );
  }
});

test("the root and the path may be written any way", async () => {
  const tree = await makeTree({ "a/b/f": "", ln: link("a"), deep: link("a/b") });
  const paths = [
    "a/b/f",
    "./a//b/./f",
    tree.path("a/b/f"),
    "ln/b/f",
    "deep/f",
    "deep/../b/f",
    "../tree/a/b/f",
  ];
  for (const root of ["a", "./a/", tree.path("a"), "ln/", "deep/.."]) {
    expect(await tree.tsfind(root, ...paths.flatMap((path) => ["-why", path]))).toPrintInOrder(
      paths.map((path) => `'${path}' is in the results`),
    );
  }
});

test("a name that differs only by Unicode normalization is pointed out", async () => {
  const [composed, decomposed] = ["caf\u00e9", "cafe\u0301"];
  const tree = await makeTree({ [decomposed]: { x: "" } });
  const hint = "differs only by Unicode normalization: it would match as NFC";
  expect((await tree.tsfd(composed, "--why", decomposed)).stdout).toContain(hint);
  expect((await tree.tsfind("-path", `./${composed}/*`, "-why", `${decomposed}/x`)).stdout).toContain(hint);
  expect((await tree.tsfind("-name", "tea", "-why", decomposed)).stdout).not.toContain("Unicode");
  expect((await tree.tsfind("-why", composed)).stdout).toContain(
    "differs from it only by Unicode normalization",
  );
});

test("tsfd blames the option that made a test, whatever its pattern looks like", async () => {
  const tree = await makeTree({ f: "" });
  expect(await tree.tsfd("--why", "f", "(?s-u:.)zz")).toPrintInOrder(
    missing("f", "the pattern '(?s-u:.)zz' does not match: its name is 'f'"),
  );
  expect(await tree.tsfd("--why", "f", "-S", "+0b", "-e", "c")).toPrintInOrder(
    missing("f", "--extension does not match: its name is 'f'"),
  );
});

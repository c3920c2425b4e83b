// Seeded comparisons of -printf, -ls and dates with GNU find, and of colours with GNU ls.
import fc from "fast-check";
import { expect, test } from "vitest";
import * as support from "../support/index.ts";

const { bytes, device, fifo, file, folder, hardLink, link, makeTree, needs, propertyOptions, socket } =
  support;
const oneOf = fc.constantFrom;
const isRoot = process.getuid?.() === 0;
const DAY = 86400;

const EVERY_KIND = {
  plain: "text",
  "a.c": "",
  "B.TAR.gz": "x".repeat(5000),
  "run.c": file({ mode: 0o755 }),
  setuid: file({ mode: 0o4644 }),
  setgid: file({ mode: 0o2755 }),
  twice: "",
  again: hardLink("twice"),
  "d.c": {},
  sticky: folder({}, { mode: 0o1755 }),
  open: folder({}, { mode: 0o777 }),
  tmp: folder({}, { mode: 0o1777 }),
  pipe: fifo(),
  plug: socket(),
  toFile: link("a.c"),
  "toPlain.c": link("plain"),
  toRun: link("run.c"),
  toFolder: link("tmp"),
  toTwice: link("twice"),
  dangling: link("gone.c"),
  through: link("plain/x"),
  ...(isRoot && { null: device("c", 1, 3), disk: device("b", 4000, 1_000_000) }),
};

function awkwardTree() {
  const now = Math.floor(Date.now() / 1000);
  return makeTree({
    ...EVERY_KIND,
    loop: link("loop"),
    [bytes('o/a b\n"\\\x01\xe9\xc3\xa9')]: link(bytes("\t \xff")),
    "o/deep/er/sparse": file({ content: "x", size: 2 ** 40 }),
    "o/ages": Object.fromEntries(
      [-400, -181, -179, 0.02, 0.1].map((days) => [days, file({ mtime: now + days * DAY })]),
    ),
    ...(isRoot && { "o/owners": { a: file({ uid: 54321, gid: 1234567890 }), b: file({ uid: 1, gid: 1 }) } }),
  });
}

async function expectSameAsFind(tree: support.Tree, args: string[]) {
  const theirs = await tree.run("find", args);
  const ours = await tree.tsfind(...args);
  expect(theirs.stdout).not.toBe("");
  const first = theirs.lines.findIndex((line, index) => line !== ours.lines[index]);
  expect(ours.lines[first], `line ${first + 1}`).toBe(theirs.lines[first]);
  expect([ours.lines.length, ours.status]).toEqual([theirs.lines.length, theirs.status]);
}

test("random formats", async () => {
  needs("find");
  const padding = fc.tuple(
    fc.string({ unit: oneOf(..."-+ #"), maxLength: 2 }),
    oneOf("", "0"),
    oneOf("", "", "1", "9", "30"),
    oneOf("", "", ".", ".1", ".3", ".25"),
  );
  // Access times are left out, since each run changes those of the folders.
  const name = oneOf(..."bcdDfFgGhHiklmMnpPsStuUyY%q", "T@", "C@", "T+", "Tk", "CZ");
  const directive = fc
    .tuple(fc.option(padding, { freq: 3 }), name)
    .map(([pad, letter]) => `%${pad?.join("") ?? ""}${letter}`);
  const text = oneOf("é", " ", "\\t", "\\\\", "\\0", "\\1011", "\\q", "\\a\\b\\f\\r\\v");
  const formats = fc.array(fc.oneof({ weight: 4, arbitrary: directive }, text), {
    minLength: 1,
    maxLength: 4,
  });
  const actions = fc
    .sample(formats, propertyOptions(300))
    .flatMap((parts) => ["-printf", `${parts.join("")}\\n`]);
  await expectSameAsFind(await awkwardTree(), [".", "o/", "o/deep//", "./o//deep", "toFolder/", ...actions]);
});

test.each(["-P", "-H", "-L"])("names and types under %s", async (follow) => {
  needs("find");
  const tree = await awkwardTree();
  await expectSameAsFind(tree, [
    follow,
    "toFolder",
    "toFile",
    "dangling",
    "o",
    "-printf",
    "%p %y %Y %l %s\\n",
    "-ls",
  ]);
  await expectSameAsFind(tree, [
    follow,
    "/",
    "//",
    "./",
    "o/",
    "o//",
    "/dev/",
    "-prune",
    "-printf",
    "%h|%f|%H|%P\\n",
  ]);
});

test.each([{}, { POSIXLY_CORRECT: "1" }, { TZ: "Asia/Kathmandu" }])("-ls with %j", async (env) => {
  needs("find");
  await expectSameAsFind((await awkwardTree()).with({ env }), [".", "-ls"]);
});

test("every field of a time, in several zones", async () => {
  needs("find");
  const newYear = fc.tuple(fc.integer({ min: 1971, max: 2037 }), fc.integer({ min: -5 * DAY, max: 5 * DAY }));
  const seconds = fc.oneof(
    fc.integer({ min: -(2 ** 31), max: 2 ** 33 }),
    newYear.map(([year, offset]) => Date.UTC(year, 0) / 1000 + offset),
  );
  const times = fc.sample(fc.tuple(seconds, oneOf(0, 0, 0, 7, 999_999_999)), propertyOptions(60));
  const files = times.map(([whole, part]) => [
    whole,
    file({ mtime: BigInt(whole) * 10n ** 9n + BigInt(part), atime: 5 }),
  ]);
  const tree = await makeTree(Object.fromEntries(files));
  const fields = [..."abcdeghijklmnpqrstuwxyzABCDEFGHIMNPRSTUVWXYZ+@%"].map((letter) => `%T${letter}`);
  const args = ["-type", "f", "-printf", `%t|%a|%A@|${fields.join("|")}\\n`];
  for (const TZ of ["UTC", "America/St_Johns", "Europe/Dublin", "Australia/Lord_Howe", "<+0545>-5:45"]) {
    await expectSameAsFind(tree.with({ env: { TZ } }), args);
  }
});

test.each(["America/New_York", "CET-1CEST,M3.5.0,M10.5.0/3"])(
  "-newermt as clocks go back in %s",
  async (TZ) => {
    needs("find");
    const halfHours = ["2024-10-26T21:00Z", "2024-11-03T03:00Z"].flatMap((start) =>
      Array.from({ length: 14 }, (_, index) => Date.parse(start) / 1000 + index * 1800),
    );
    const tree = await makeTree(Object.fromEntries(halfHours.map((mtime) => [mtime, file({ mtime })])), {
      env: { TZ },
    });
    const dates = [
      "2024-10-27",
      "2024-10-27 02:30",
      "Nov 3 2024 1:30am",
      "2024-11-03 3 hours",
      "Sun, 03 Nov 2024 01:30:00 -0500",
    ];
    for (const date of dates) await expectSameAsFind(tree, ["-newermt", date]);
  },
);

test("random LS_COLORS", async () => {
  needs("find");
  const tree = await makeTree(EVERY_KIND);
  const names = Object.keys(EVERY_KIND);
  const keys = "fi di ln pi so bd cd or mi ex su sg st ow tw mh ca no rs lc rc ec *.c *.gz *.tar.gz *n".split(
    " ",
  );
  const rule = fc.oneof(
    {
      weight: 12,
      arbitrary: fc
        .tuple(oneOf(...keys), oneOf("1", "4;31", "35", "42", "\\e^A\\x41\\_", "0", "00", ""))
        .map((pair) => pair.join("=")),
    },
    fc.constant("ln=target"),
  );
  for (const rules of fc.sample(fc.array(rule, { minLength: 1, maxLength: 16 }), propertyOptions(8))) {
    // With no colour for `ex` or `or`, ls 9.1 does not look at targets and takes every link for dangling.
    if (rules.includes("ln=target")) rules.push("ex=32");
    const colored = tree.with({ env: { LS_COLORS: rules.join(":") } });
    // ls resets the colours before its first name and after its last, so a name at each end is left out.
    const theirs = await colored.run("ls", ["-1dU", "--color=always", ".", ...names, "."]);
    const ours = await colored.tsfind(".", ...names, "-maxdepth", "0", "-color");
    expect(ours.lines.slice(1), rules.join(":")).toEqual(theirs.lines.slice(1, names.length + 1));
  }
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { fifo, file, link, makeTree, needs, propertyOptions, socket } from "../support/index.ts";

const HOUR = 3600;
const hoursAgo = (hours) => Date.now() / 1000 - hours * HOUR;

const TREE = {
  ".git": { HEAD: "ref: refs/heads/main\n", "info/exclude": "excluded\n" },
  ".gitignore": "*.log\n!keep.log\nbuild/\n!.shown\n",
  ".ignore": "*.tmp\n!forced.log\n",
  ".named": "*.md\n",
  ".shown": "",
  ".hidden": { "inner.c": "x" },
  "README.md": file({ size: 1000, mtime: hoursAgo(30) }),
  "run.sh": file({ size: 1024, mode: 0o755 }),
  excluded: "",
  empty: {},
  build: { "out.o": file({ size: 5000 }) },
  src: {
    ".fdignore": "!a.tmp\nsecret*\n",
    "main.c": file({ size: 999, mtime: hoursAgo(2) }),
    "Main.C": "",
    "a.tmp": "",
    "b.tmp": "",
    "a.log": "",
    "keep.log": "x",
    "forced.log": "",
    "secret.c": "",
    lib: { "résumé.tar.gz": file({ size: 1001, mtime: 1e9 }), "a b": "", deep: { src: { "x1.c": "" } } },
  },
  vendor: {
    ".git/HEAD": "ref: refs/heads/main\n",
    ".gitignore": "*.c\n",
    "v.log": "",
    "v.c": "",
    "v.tmp": "",
  },
  alias: link("src/lib"),
  dead: link("nowhere"),
  pipe: fifo(),
  sock: socket(),
};

const words = (text) => text.split(" ").filter(Boolean);
const some = (choices) => fc.option(fc.constantFrom(...choices.split("|")), { nil: "", freq: 2 }).map(words);
const rarely = (choices) =>
  fc.oneof({ weight: 3, arbitrary: fc.constant([]) }, { weight: 2, arbitrary: some(choices) });

// fd refuses a few mixes that tsfd takes, so options that clash there share one group.
const options = fc.tuple(
  some("-H|-I|-u|-HI|-H --no-hidden|-I --ignore|--no-ignore-vcs|--no-ignore-parent"),
  rarely("-s|-i|--and a|--ignore-file .named"),
  rarely("-tf|-td|-tl|-tx|-te|-te -td|-tf -tl|-tp -ts|-tx -td"),
  rarely("-e c|-e .gz -e MD|-e tar.gz|-e log"),
  rarely("-E lib|-E *.c|-E src/|-E *.{c,md}|-E **/deep -E a*"),
  rarely("-d1|-d 2|--min-depth 2|--exact-depth 3|--prune|-S +1k|-S -1000b|-S 1ki|-S +1b -S -1k"),
  rarely(
    "--changed-within 1d|--changed-before 1h|--newer PT90M|--older 25:00:00|--newer 2001-09-10|--older 2020-01-01T00:00:00Z|-o !54321|-o :54321",
  ),
  rarely("-L|-L --no-follow|-j1|--xdev"),
  rarely("-a|-a --relative-path|--path-separator #"),
);
const pattern = some(
  "a|^m|M|\\.c$|[[:digit:]]|(?i)MAIN|^\\w+$ -s|é|-F .t|-g *.c|-g [a-m]*|-p src/.*c$|-gp **/lib/*",
);
const roots = some("src|.|./src/lib/|src vendor|alias|build");
// With one thread, fd prints the NULs of `-0 -x` late, all together.
const output = rarely(
  "-0|-q|-x echo {} {/} {//} {.} {/.}|-X printf %s\\n|--batch-size 2 -X printf %s\\n {/.}|-0 -j2 -x printf %s {/}|-0 -j2 -x printf %s ; -x printf :%s {/}",
);

test("random options select what they do in fd", async () => {
  needs("fd");
  const tree = await makeTree(TREE);
  let withResults = 0;
  const property = fc.asyncProperty(options, pattern, roots, output, async (flags, text, where, last) => {
    const args = [...flags.flat(), ...(text.length > 0 ? text : [""]), ...where, ...last];
    const [ours, theirs] = (await Promise.all([tree.tsfd(...args), tree.run("fd", args)])).map(
      ({ stdout, stderr, status }) => ({ lines: stdout.split(/[\n\0]/).sort(), stderr, status }),
    );
    expect(ours, args.join(" ")).toEqual(theirs);
    if (ours.lines.length > 1) withResults++;
  });
  const rounds = propertyOptions(30);
  await fc.assert(property, { ...rounds, unbiased: true, endOnFailure: true });
  expect(withResults).toBeGreaterThan(rounds.numRuns / 4);
}, 3_600_000);

/** Files whose times lie close around each of these, so that a reading that is a little off shows. */
const treeAround = (times, distance) =>
  makeTree(
    Object.fromEntries(
      times.flatMap((time) => [time - distance, time + distance]).map((mtime) => [mtime, file({ mtime })]),
    ),
  );

async function expectSameSelection(tree, texts) {
  const options = { env: { TZ: "America/New_York" } };
  for (const text of texts) {
    const [ours, theirs] = await Promise.all(
      ["tsfd", "fd"].map((program) => tree.run(program, [`--changed-within=${text}`], options)),
    );
    expect(theirs.lines.length, text).toBeGreaterThan(0);
    expect.soft(ours.lines.sort(), `${text} ${ours.stderr}`).toEqual(theirs.lines.sort());
  }
}

test("spans reach as far back as in fd", async () => {
  needs("fd");
  const days = [1, 8, 28, 29, 30, 31, 181, 182, 183, 184, 365, 366];
  const hours = [1.5, 25.5, 100, ...days.map((count) => count * 24)];
  const tree = await treeAround(
    hours.map((count) => Math.round(hoursAgo(count))),
    600,
  );
  const spans = `01:30:00|1:29:60,5|100:00:00|1d, 01:30:00|PT90M|pt1,5h|+P1D|P1W1D|P1M|P6M|P1Y|P1DT1H30M|1.5h
    1 hr, 30 mins|1h\t30m |+8 days|1mo|6 months|1yr|5400000 millis|5400000000µs|5400000000000nanoseconds`;
  await expectSameSelection(tree, spans.split(/\||\n */));
});

test("dates name the same instant as in fd", async () => {
  needs("fd");
  const dates = {
    "2025-01-05T05:00Z": "2025-01-05|20250105|+002025-01-05|2025-01-05[u-ca=iso8601]",
    "2025-01-05T15:00Z": "2025-01-05T10|2025-01-05 10|20250105T1000|2025-01-05T10:00[Asia/Tokyo]|@1736089200",
    "2025-01-05T15:00:59Z": "2025-01-05T10:00:60|20250105t100059,25",
    "2025-01-05T04:29:50Z": "2025-01-05T10:00:00+05:30:10|2025-01-05 04:29:50z",
    "2025-01-05T01:00Z": "2025-01-05T10+09[Asia/Tokyo]|2025-01-04T2130-0330",
    "2025-03-09T07:30Z": "2025-03-09T02:30",
    "2025-11-02T06:30Z": "2025-11-02 01:30:00",
  };
  const tree = await treeAround(
    Object.keys(dates).map((date) => Date.parse(date) / 1000),
    1,
  );
  await expectSameSelection(tree, Object.values(dates).join("|").split("|"));
});

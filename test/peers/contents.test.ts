// The primaries that read files and whole trees, against grep, du, cmp, rm and git on random trees.
import fc from "fast-check";
import { expect, test } from "vitest";
import { link, makeTree, needs, propertyOptions, type TreeSpec } from "../support/index.ts";

const joined = (parts: string[], maxLength: number, minLength = 0) =>
  fc.array(fc.constantFrom(...parts), { minLength, maxLength, size: "max" }).map((all) => all.join(""));

function trees(contents: fc.Arbitrary<string>): fc.Arbitrary<TreeSpec> {
  const name = fc.constantFrom("a", "b", "c", "d", "e f", "é", ".h");
  const leaf = fc.oneof(
    { arbitrary: contents, weight: 6 },
    { arbitrary: fc.constantFrom("a", "../b", "..").map((to) => link(to)), weight: 1 },
  );
  const level = (below) => fc.dictionary(name, below, { minKeys: 3, maxKeys: 6 });
  return level(fc.oneof(leaf, level(fc.oneof(leaf, level(leaf)))));
}

/** Gives the number of lines that the two agreed on. */
async function agree(tree, ours: string[], theirs: string[]): Promise<number> {
  const { lines, stderr } = await tree.run(theirs[0], theirs.slice(1));
  expect(stderr).toBe("");
  expect(await tree.tsfind(...ours)).toPrint(lines);
  return lines.length;
}

async function check(arbitrary, rounds: number, compare: (value) => Promise<number>) {
  let compared = 0;
  const property = fc.asyncProperty(arbitrary, async (value) => {
    compared += await compare(value);
  });
  await fc.assert(property, { ...propertyOptions(rounds), endOnFailure: true });
  expect(compared).toBeGreaterThan(rounds);
}

test("-contains, -icontains and -grep agree with grep", async () => {
  needs("grep");
  const letters = ["a", "b", "A", "é", "É", " ", "."];
  const piece = fc.tuple(
    fc.constantFrom("a", "b", "é", ".", "[^a]", "\\w", "\\s", "(a|B| )", "[[:upper:]]"),
    fc.constantFrom("", "", "*", "+", "?", "{2}"),
  );
  const regex = fc
    .tuple(
      fc.constantFrom("", "^", "\\<"),
      fc.array(piece, { minLength: 1, maxLength: 3 }),
      fc.constantFrom("", "$", "\\>", "|^$"),
    )
    .map((parts) => parts.flat(2).join(""));
  await check(
    fc.tuple(trees(joined([...letters, "\n", "\r\n"], 14)), joined(letters, 2, 1), regex),
    8,
    async ([spec, text, pattern]) => {
      const tree = await makeTree(spec);
      return (
        (await agree(tree, ["-contains", text], ["grep", "-rlF", text, "."])) +
        (await agree(tree, ["-icontains", text], ["grep", "-rliF", text, "."])) +
        (await agree(tree, ["-grep", pattern], ["grep", "-rlE", pattern, "."]))
      );
    },
  );
});

test("%K and -du agree with du -l", async () => {
  needs("du");
  const contents = fc.constantFrom(0, 1, 5000, 70_000, 400_000).map((size) => "x".repeat(size));
  await check(fc.tuple(trees(contents), fc.constantFrom("-true", "-depth")), 4, async ([spec, order]) => {
    const tree = await makeTree({ t: spec, big: "x".repeat(9000) });
    await tree.shell("ln big t/hard; sync -f .");
    await agree(tree, [order, "-printf", "%#K\t%p\n"], ["du", "-alh"]);
    await agree(tree, [order, "-du", "+64k"], ["sh", "-c", "du -al -t 65537 | cut -f2"]);
    return agree(tree, [order, "-printf", "%K\t%p\n"], ["du", "-alk"]);
  });
});

test("-duplicate agrees with cmp, and -delete keeps one of each", async () => {
  needs("cmp");
  const contents = fc
    .tuple(fc.constantFrom(0, 5000, 70_000), joined(["a", "b"], 1))
    .map(([size, end]) => "x".repeat(size) + end);
  const byCmp = `seen=(); while IFS= read -r f; do
      for g in "\${seen[@]}"; do cmp -s "$f" "$g" && { echo "$f"; continue 2; }; done; seen+=("$f")
    done < <(find . -type f)`;
  await check(trees(contents), 3, async (spec) => {
    const tree = await makeTree(spec);
    const sums = async () =>
      (await tree.shell("find . -type f -exec cksum {} + | cut -d' ' -f1,2 | sort")).lines;
    const before = await sums();
    const count = await agree(tree, ["-duplicate"], ["bash", "-c", byCmp]);
    expect(await tree.tsfind(".", ".", "-duplicate", "-delete")).toPrint([]);
    expect(await sums()).toEqual([...new Set(before)]);
    return count;
  });
});

test("-rmtree and its dry run agree with rm -r", async () => {
  await check(
    fc.tuple(trees(fc.constant("")), fc.constantFrom("a", "[bc]", "é")),
    4,
    async ([spec, name]) => {
      const [ours, dry, theirs] = [await makeTree(spec), await makeTree(spec), await makeTree(spec)];
      const before = await ours.list();
      expect(await theirs.shell(`find . -name '${name}' -prune -exec rm -r {} +`)).toPrint([]);
      expect(await ours.tsfind("-name", name, "-rmtree")).toPrint([]);
      expect(await dry.shell(`tsfind -name '${name}' -rmtree -dry-run | sh`)).toPrint([]);
      const left = await theirs.list();
      expect([await ours.list(), await dry.list()]).toEqual([left, left]);
      return before.length - left.length;
    },
  );
});

test("-tracked agrees with git ls-files", async () => {
  needs("git");
  await check(
    fc.tuple(trees(fc.constant("")), fc.constantFrom("*a*", "*[bd]", "*é*")),
    4,
    async ([spec, left]) => {
      const tree = await makeTree(spec);
      await tree.shell(`git init -q; git add -- . ':!${left}'`);
      return agree(tree, ["-tracked", "-printf", "%P\n"], ["git", "-c", "core.quotePath=off", "ls-files"]);
    },
  );
});

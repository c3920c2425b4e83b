import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Skipping } from "../../src/ignore/skipping.ts";
import { openSystem } from "../../src/system/backend.ts";
import { toBytes, toText } from "../../src/system/bytes.ts";
import { FileType } from "../../src/system/stat.ts";
import { defaultWalkSettings } from "../../src/traversal/options.ts";
import { Traversal } from "../../src/traversal/traversal.ts";
import { makeTree, needs, propertyOptions } from "../support/index.ts";

const COMMON = ["a", "b", "ab", "a.c"];
const ODD = ["A", "b.C", ".a", "a ", "a b", "#a", "!a", "*", "[a]", "a\\", "-", "]", "é", "{a,b}", "1"];
const WILD = ["*", "*", "?", "*.c", "a*", "*b", "*.*", "[ab]", "[!a]", "[a-c]*", "?*?"];
const SCRAPS = [
  ...["[^b]", "[A-Z]", "[A]", "[]a]", "[a-]", "[b-a]", "[\\]]", "[a/b]", "[a-\\c]", "[é]", "[", "]", "[!]"],
  ...["[[:alpha:]]", "[[:upper:]]", "[![:digit:]]", "[[:punct:]]", "[[:nope:]]", "[[:a]", "[[::]]", "[[:]"],
  ...["\\", "\\a", "\\A", "\\*", "\\ ", "\\#", "\\!", "\\/", " ", "\t", "#", "!", "/", "**", "***", ".", "-"],
];

const name = fc.oneof({ weight: 3, arbitrary: fc.constantFrom(...COMMON) }, fc.constantFrom(...ODD));
const scraps = fc.array(fc.constantFrom(...SCRAPS, ...WILD, ...COMMON), { minLength: 1, maxLength: 3 });
const step = fc.oneof(
  { weight: 4, arbitrary: name },
  { weight: 3, arbitrary: fc.constantFrom(...WILD) },
  { weight: 2, arbitrary: fc.constant("**") },
  { weight: 3, arbitrary: scraps.map((parts) => parts.join("")) },
);
const steps = fc.oneof(fc.tuple(step), fc.array(step, { minLength: 1, maxLength: 4 }));
const rule = fc
  .tuple(fc.constantFrom("", "", "", "!", "!", "/", "!/"), steps, fc.constantFrom("", "", "", "/", " ", "\r"))
  .map(([before, parts, after]) => before + parts.join("/") + after)
  // Git's versions may differ on a `**` that follows a pattern's literal start in mid-name.
  .filter((line) => process.env.TSFIND_ROUNDS || !/^[^*?[\\]*[^*?[\\/]\*\*/.test(line));
const rules = (maxLength) => fc.array(rule, { maxLength }).map((lines) => `${lines.join("\n")}\n`);

const scene = fc.record({
  files: fc.array(fc.array(name, { minLength: 1, maxLength: 4 }), { minLength: 15, maxLength: 30 }),
  top: rules(6),
  nested: fc.array(fc.tuple(fc.nat(), rules(4)), { maxLength: 4 }),
  exclude: rules(2),
  global: rules(2),
  ignoreCase: fc.constantFrom(false, false, false, true),
  tracked: fc.oneof({ weight: 3, arbitrary: fc.constant([]) }, fc.array(fc.nat(), { maxLength: 3 })),
  start: fc.nat(),
});

function build(top, { files: paths, nested, ...texts }) {
  for (const folder of ["objects", "refs", "info"]) mkdirSync(`${top}/.git/${folder}`, { recursive: true });
  const folders = [
    ...new Set(paths.flatMap((path) => path.map((_, depth) => path.slice(0, depth).join("/")))),
  ];
  const files = [...new Set(paths.map((path) => path.join("/")))].filter((path) => !folders.includes(path));
  for (const folder of folders) mkdirSync(`${top}/${folder}`, { recursive: true });
  for (const [index, path] of files.entries()) {
    if (index % 7 === 6) symlinkSync(".", `${top}/${path}`);
    else writeFileSync(`${top}/${path}`, "");
  }
  writeFileSync(`${top}/.git/HEAD`, "ref: refs/heads/main\n");
  writeFileSync(
    `${top}/.git/config`,
    `[core]\nexcludesFile = .git/global\nignoreCase = ${texts.ignoreCase}\n`,
  );
  writeFileSync(`${top}/.git/global`, texts.global);
  writeFileSync(`${top}/.git/info/exclude`, texts.exclude);
  writeFileSync(`${top}/.gitignore`, texts.top);
  for (const [pick, text] of nested)
    writeFileSync(`${top}/${folders[pick % folders.length]}/.gitignore`, text);
  return { folders, files };
}

const system = openSystem();

/** The files under `root` that are not ignored: skipped by the walk, or else judged one by one. */
function visible(root, git, env, how = "skip") {
  const onError = (error) => expect.unreachable(error.message);
  const skipping = new Skipping({ git }, { files: system, variables: (key) => env[key], onError });
  const exclusion = how === "skip" ? skipping : undefined;
  const walk = new Traversal(system, [toBytes(root)], { ...defaultWalkSettings(), onError, exclusion });
  const found = [];
  for (let entry = walk.next(); entry !== undefined; entry = walk.next()) {
    if (entry?.name === ".git") entry.pruned = true;
    if (entry === null || entry.type === FileType.Directory) continue;
    if (how === "skip" || !skipping.verdicts.isIgnored(entry)) found.push(toText(entry.relativePath));
  }
  walk.close();
  return found.sort();
}

test("random rules leave the files that git lists, from the top or from any folder", async () => {
  needs("git");
  const tree = await makeTree();
  const top = tree.path("work");
  const env = { PATH: process.env.PATH, HOME: tree.home, GIT_CONFIG_NOSYSTEM: "1" };
  const git = (...args) =>
    execFileSync("git", args, { cwd: top, env, encoding: "utf8" }).split("\0").slice(0, -1).sort();
  let ignored = 0;
  const property = fc.property(scene, (chosen) => {
    rmSync(top, { recursive: true, force: true });
    const { folders, files } = build(top, chosen);
    let listed = git("ls-files", "-z", "--others", "--exclude-standard");
    expect(visible(top, "rules", env)).toEqual(listed);
    ignored += files.filter((path) => !listed.includes(path)).length;

    // Where case is ignored, git takes two names that differ only in case for one file.
    if (chosen.tracked.length > 0 && !chosen.ignoreCase) {
      git("update-index", "--add", "--", ...chosen.tracked.map((pick) => files[pick % files.length]));
      listed = git("ls-files", "-z", "--cached", "--others", "--exclude-standard");
    }
    for (const start of ["", folders[chosen.start % folders.length]]) {
      const prefix = start && `${start}/`;
      const below = listed.filter((path) => path.startsWith(prefix)).map((path) => path.slice(prefix.length));
      expect(visible(`${top}/${start}`, "exact", env)).toEqual(below);
      expect(visible(`${top}/${start}`, "exact", env, "judge")).toEqual(below);
    }
  });
  fc.assert(property, propertyOptions(60));
  expect(ignored).toBeGreaterThan(0);
}, 3_600_000);

import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { normalize } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Skipping } from "../../src/ignore/skipping.ts";
import { defaultSettings } from "../../src/query/settings.ts";
import { openSystem } from "../../src/system/backend.ts";
import { toBytes, toText } from "../../src/system/bytes.ts";
import { FileType } from "../../src/system/stat.ts";
import { Traversal } from "../../src/traversal/traversal.ts";
import { makeTree, needs, propertyOptions } from "../support/index.ts";
import { hasGit, needsGit } from "./git-version.ts";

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
  // Before 2.52, git let a `**` that follows a pattern's literal start in mid-name cross folders.
  .filter((line) => hasGit("2.52") || !/^[^*?[\\]*[^*?[\\/]\*\*/.test(line));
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
  const walk = new Traversal(system, [toBytes(root)], { ...defaultSettings(), onError, exclusion });
  const found = [];
  for (let entry = walk.next(); entry !== undefined; entry = walk.next()) {
    if (entry?.name === ".git") entry.pruned = true;
    if (entry === null || entry.type === FileType.Directory) continue;
    if (how === "skip" || !skipping.isIgnored(entry)) found.push(toText(entry.relativePath));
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

// Git takes some odd names for patterns when it is asked about them, so these trees have plain ones.
const plainPath = fc.array(fc.constantFrom(...COMMON, "c", "b.c"), { minLength: 1, maxLength: 4 });
const plainRule = fc.oneof(rule, fc.constantFrom(...WILD, ...COMMON, "!a", "!*.c", "b/", "/a/b"));
const plainRules = fc
  .array(plainRule, { minLength: 1, maxLength: 4 })
  .map((lines) => `${lines.join("\n")}\n`);
const history = fc.record({
  files: fc.array(plainPath, { minLength: 25, maxLength: 40 }),
  rules: fc.array(fc.tuple(fc.nat(), plainRules), { minLength: 3, maxLength: 6 }),
  top: plainRules,
  other: plainRules,
  committed: fc.array(fc.boolean(), { minLength: 7, maxLength: 7 }),
  start: fc.nat(),
});

// Without --skip-checks, git refuses a tree in which "a" is a file.
const SPARSE = "git sparse-checkout set --skip-checks --sparse-index a";
const CHURN = "git ls-files | sed -n '2p;5p' | xargs -r git rm -qf --cached; git add -fA b || :";
const ON_BRANCH =
  "git config -f ~/more core.excludesFile ~/other; git config includeIf.onbranch:topic/.path ~/more";
const WORKTREE = "mv ../work ../main; git -C ../main worktree add -qb topic/x ../work; cd ../work";
const OWN_CONFIG =
  "git config extensions.worktreeConfig true; git config --worktree core.excludesFile ~/other";

/** Each script runs in `work` after a commit, and leaves a work tree there. */
const FORMS = [
  { name: "index version 2", script: CHURN },
  { name: "index version 3", script: "git add -fN ." },
  { name: "index version 4", script: `git update-index --index-version 4; ${CHURN}` },
  { name: "SHA-256", init: "--object-format=sha256", script: `git update-index --index-version 4; ${CHURN}` },
  {
    name: "optional extensions",
    script: `git config index.threads 2; git config core.untrackedCache true; ${CHURN}; git status`,
  },
  { name: "no checksum", since: "2.40", script: `git config feature.manyFiles true; ${CHURN}` },
  {
    name: "a split index",
    script: `git config splitIndex.maxPercentChange 100; git update-index --split-index; ${CHURN}`,
  },
  {
    name: "a split, sparse checkout",
    script: `git config splitIndex.maxPercentChange 100; git update-index --split-index; git sparse-checkout set --skip-checks a`,
  },
  { name: "a sparse checkout", script: "git sparse-checkout set --no-cone /a/" },
  { name: "a sparse index", script: SPARSE },
  { name: "a sparse index, packed", init: "--object-format=sha256", script: `git gc -q; ${SPARSE}` },
  {
    name: "a sparse index, with borrowed objects",
    script: `git gc -q; mv ../work ../main; git clone -qs ../main ../work; cd ../work; ${SPARSE}`,
  },
  { name: "a linked worktree", script: `cp ~/other .git/info/exclude; ${WORKTREE}` },
  { name: "config.worktree", script: `${WORKTREE}; ${OWN_CONFIG}` },
  {
    name: "relative worktrees",
    since: "2.48",
    script: `git config worktree.useRelativePaths true; ${WORKTREE}`,
  },
  { name: "onbranch", script: `${ON_BRANCH}; git checkout -qb topic/x; git pack-refs --all` },
  { name: "a reftable", since: "2.45", init: "--ref-format=reftable", script: `${ON_BRANCH}; ${WORKTREE}` },
  { name: "a separate git folder", script: "git init -q --separate-git-dir ../main" },
  {
    name: "a submodule",
    script: `mv ../work ../main; cd ..; git init -q; echo '*' >.gitignore; git submodule -q add -f "$PWD/main" work`,
  },
  { name: "GIT_WORK_TREE", script: "mv .git ../main", env: { GIT_DIR: "main", GIT_WORK_TREE: "work" } },
  {
    name: "core.worktree",
    script: "git config core.worktree ../work; mv .git ../main",
    env: { GIT_DIR: "main" },
  },
];

test.for(FORMS)(
  "with $name, -ignored agrees with git check-ignore and git clean",
  { timeout: 3_600_000 },
  async (form) => {
    needsGit(form.since);
    const tree = await makeTree();
    const [base, top] = [tree.path("base"), tree.path("base/work")];
    const plainEnv = { PATH: process.env.PATH, HOME: tree.home, GIT_CONFIG_NOSYSTEM: "1" };
    const named = Object.entries(form.env ?? {}).map(([key, path]) => [key, `${base}/${path}`]);
    const env = { ...plainEnv, ...Object.fromEntries(named) };
    const shell = (script, env, input = "") =>
      execFileSync("sh", ["-ec", script], { cwd: top, env, input, encoding: "utf8", stdio: "pipe" });
    writeFileSync(`${tree.home}/.gitconfig`, "[user]\nname=t\nemail=t@localhost\n[protocol]\nallow=always\n");
    const write = (path, text = "") => {
      mkdirSync(`${top}/${path.replace(/[^/]*$/, "")}`, { recursive: true });
      if (!existsSync(`${top}/${path}`)) writeFileSync(`${top}/${path}`, text);
    };
    const counts = { ignored: 0, shown: 0 };
    const property = fc.property(history, (chosen) => {
      rmSync(base, { recursive: true, force: true });
      const folders = [
        ...new Set(chosen.files.flatMap((path) => path.map((_, end) => path.slice(0, end).join("/")))),
      ];
      const files = [...new Set(chosen.files.map((path) => path.join("/")))].filter(
        (path) => !folders.includes(path),
      );
      const committed = files.filter((_, index) => chosen.committed[index % 7]);
      write(".gitignore", chosen.top);
      for (const [pick, text] of chosen.rules) write(`${folders[pick % folders.length]}/.gitignore`, text);
      for (const path of committed) write(path);
      writeFileSync(`${tree.home}/other`, chosen.other);
      shell(`git init -q ${form.init ?? ""}; git add -f .; git commit -qm1; ${form.script}`, plainEnv);
      for (const path of files) write(path);

      // Status 1 says that none is ignored.
      const checked = shell("git check-ignore --stdin || test $? = 1", env, files.join("\n")).split("\n");
      const cleaned = shell("git clean -ndX", env)
        .split("\n")
        .map((line) => line.replace("Would remove ", ""));
      const isCleaned = (path) =>
        cleaned.some((line) => line === path || (line.endsWith("/") && path.startsWith(line)));
      const shown = files.filter((path) => !checked.includes(path)).sort();
      expect(files.filter((path) => !isCleaned(path)).sort()).toEqual(shown);
      counts.shown += shown.length;
      counts.ignored += files.length - shown.length;

      const start = folders[chosen.start % folders.length];
      for (const root of [base, top, `${top}/${start}`]) {
        for (const how of root === base ? ["judge"] : ["skip", "judge"]) {
          const absolute = visible(root, "exact", env, how).map((path) => normalize(`${root}/${path}`));
          const found = files.filter((path) => absolute.includes(`${top}/${path}`)).sort();
          expect(found).toEqual(shown.filter((path) => `${top}/${path}`.startsWith(normalize(`${root}/`))));
        }
      }
    });
    fc.assert(property, propertyOptions(4));
    expect(Math.min(counts.ignored, counts.shown)).toBeGreaterThan(0);
  },
);

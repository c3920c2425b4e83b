// -ignored is git's answer, or no answer.
import { beforeEach, describe, expect, test } from "vitest";
import { needsGit } from "../ignore/git-version.ts";
import { link, makeTree, nested } from "../support/index.ts";

const env = {
  GIT_CONFIG_NOSYSTEM: "1",
  ...{ GIT_AUTHOR_NAME: "t", GIT_AUTHOR_EMAIL: "t@localhost" },
  ...{ GIT_COMMITTER_NAME: "t", GIT_COMMITTER_EMAIL: "t@localhost" },
};
const FILES = { ".gitignore": "*.json\n", a: { "x.json": "1" }, b: { "x.json": "1" } };
const UNKNOWN = "Cannot tell what is ignored";

/** A repository `r`, in which the commands run. It tracks two files that its rules match. */
async function repository(script = ":", { init = "", files = {}, asUser = false } = {}) {
  const tree = (await makeTree({ r: { ...FILES, ...files } }, { env, asUser })).with({ cwd: "r" });
  const made = await tree.shell(
    `set -e; git init -qb main ${init}; git add -f .; git commit -qm1; ${script}`,
  );
  expect(made.status, made.stderr).toBe(0);
  return tree;
}

/** Inserts an extension before the index's checksum, which git does not verify. */
const withExtension = (name) =>
  `{ head -c -20 .git/index; printf '${name}\\0\\0\\0\\0'; tail -c 20 .git/index; } >../i; mv ../i .git/index`;

beforeEach(() => needsGit());

describe("a repository's own data is never ignored", () => {
  test.each([
    ["its .git folder", ":"],
    ["a separate git folder", "git init -q --separate-git-dir data"],
    ["a .git that is a link", "mv .git data; ln -s data .git"],
    ["a bare repository", "git clone -q --bare . data"],
    ["a nested repository", "git init -q data"],
    ["a linked worktree", "git worktree add -q data"],
    ["Jujutsu's folder", "mkdir -p .jj/repo; echo '/*' >.jj/.gitignore"],
  ])("%s", async (_, script) => {
    const tree = await repository(`${script}; echo '*' >.gitignore; touch x`);
    expect(await tree.tsfind("-ignored")).toPrint(["./x"]);
    expect(await tree.tsfind("-depth", "-ignored")).toPrint(["./x"]);
    expect(await tree.shell("find . -print0 | tsfind -files0-from - -maxdepth 0 -ignored")).toPrint(["./x"]);
  });

  test("what git's variables name", async () => {
    const tree = await repository("mv .git data; mv data/index list; echo '*' >.gitignore; touch x");
    expect(await tree.shell("GIT_DIR=data GIT_INDEX_FILE=list tsfind -ignored")).toPrint(["./x"]);
  });

  test("a work tree that the one around it ignores is searched as a root", async () => {
    const tree = await repository("git init -q ..; echo '*' >../.gitignore");
    expect(await tree.tsfind("-gitignore", "-name", "x.json")).toPrint(["./a/x.json", "./b/x.json"]);
    expect(await tree.tsfind("..", "-gitignore", "-name", "x.json")).toPrint([]);
  });
});

describe("where git's answer is out of reach", () => {
  const include = (key) => `git config -f ../more core.excludesFile x; git config '${key}' "$PWD/../more"`;
  const CAUSES = [
    ["mv .git ../gone; echo 'gitdir: ../moved' >.git", "The repository is missing or damaged"],
    ["mv .git ../gone; ln -s nowhere .git", "The repository is missing or damaged"],
    ["rm .git/HEAD", "The repository is missing or damaged"],
    ["echo ../../nowhere >.git/commondir", "The repository is missing or damaged"],
    ["chmod 0 .git", "Permission denied"],
    ["chmod 0 .git/index", "Permission denied"],
    ["chmod 0 .git/config", "Permission denied"],
    ["chmod 0 .git/info", "Permission denied"],
    ["chmod 0 .gitignore", "Permission denied"],
    ["rm .git/index", "The index is missing"],
    ["git pack-refs --all; rm .git/index", "The index is missing"],
    ["truncate -s -3 .git/index", "The file is damaged"],
    ["printf '\\5' | dd of=.git/index bs=1 seek=7 conv=notrunc", "Index version 5 is not supported"],
    [withExtension("next"), "The index extension 'next' is not supported"],
    ["git update-index --split-index; rm .git/sharedindex.*", "The shared part of the index is missing"],
    ["git sparse-checkout set --no-cone /a/; rm -rf .git/objects/??", "which is not checked out, is missing"],
    ["git config core.repositoryFormatVersion 2", "Repository format 2 is not supported"],
    ["git config core.repositoryFormatVersion 1; git config extensions.next 1", "extension 'next' is not"],
    ["git config core.worktree ../a", "core.worktree names another folder"],
    ["git config core.ignoreCase perhaps", "neither true nor false"],
    ["git config core.excludesFile '%(prefix)/ignore'", "depends on where git is installed"],
    ["git config core.excludesFile '~no-such-user/ignore'", "home folder"],
    [`${include("include.path")}; chmod 0 ../more`, "Permission denied"],
  ];

  test.each(CAUSES)("after `%s`, nothing is deleted or run", async (script, cause) => {
    const tree = await repository(`touch a/k; ${script}`, { asUser: true });
    const once = await tree.tsfind("-noerror", "a", "-ignored");
    expect(once).toFail(cause, { lines: [] });
    expect(once.stderr.trimEnd().split("\n")).toEqual([expect.stringContaining(UNKNOWN)]);
    for (const test of [["-ignored", "-o", "-true"], ["-gitignore"]]) {
      const words = [
        "a",
        "(",
        ...test,
        ")",
        "-name",
        "k",
        "(",
        "-exec",
        "echo",
        "{}",
        ";",
        "-o",
        "-delete",
        ")",
      ];
      expect(await tree.tsfind(...words)).toFail(cause, { lines: [] });
    }
    expect(await tree.shell("ls a")).toPrint(["k", "x.json"]);
  });

  test("a worktree whose repository has moved keeps its files", async () => {
    const tree = (await repository("git worktree add -q ../w; mv ../r ../q")).with({ cwd: "w" });
    expect(await tree.tsfind("-ignored", "-delete")).toFail(`'./.git': ${UNKNOWN}`);
    expect(await tree.tsfind("-name", "x.json")).toPrint(["./a/x.json", "./b/x.json"]);
  });

  test("an unreadable rule file concerns only what it might decide on", async () => {
    const script = "mkdir -p d/e; echo '!*.json' >d/.gitignore; chmod 0 d/.gitignore; touch {.,d,d/e}/k.json";
    const tree = await repository(script, { asUser: true });
    expect(await tree.tsfd("-I", "k.json", "-x", "echo")).toPrint(["./k.json", "./d/k.json", "./d/e/k.json"]);
    expect(await tree.tsfd("k.json")).toPrint(["d/k.json", "d/e/k.json"], { stderr: UNKNOWN });
    expect(await tree.tsfd("k.json", "-x", "echo")).toFail(UNKNOWN, { lines: [] });
    expect(await tree.tsfd("k.json", "-X", "echo")).toFail(UNKNOWN, { lines: [] });
    expect(await tree.tsfind("a", "-ignored")).toPrint([]);
    expect(await tree.tsfind("-ignored", "-delete")).toFail(
      `'./d/.gitignore': ${UNKNOWN}: Permission denied`,
    );
    expect(await tree.tsfind("-name", "k.json")).toPrint(["./d/k.json", "./d/e/k.json"]);
  });

  test("a folder that might be ignored protects its contents, whatever its own rules say", async () => {
    const script = "mkdir -p d/e; echo '!*' >d/.gitignore; touch d/e/k; chmod 0 .gitignore";
    const tree = await repository(script, { asUser: true });
    expect(await tree.tsfd("^k$", "-x", "echo")).toFail(UNKNOWN, { lines: [] });
    expect(await tree.tsfind("-gitignore", "-name", "k", "-delete")).toFail(UNKNOWN);
    expect(await tree.shell("ls d/e")).toPrint(["k"]);
  });

  test("tscp copies nothing that might be ignored", async () => {
    const tree = await repository("touch a/k; chmod 0 .gitignore", { asUser: true });
    expect(await tree.tscp("--gitignore", "a", "../copy")).toFail(UNKNOWN);
    expect(await tree.shell("ls ../copy")).toPrint(["x.json"]);
  });

  test("a rule file that the search has deleted is not taken for empty", async () => {
    const tree = await repository("mkdir d; echo '!*.json' >d/.gitignore; touch d/k.json");
    const words = ["-s", "d", "-name", ".gitignore", "-delete", "-o", "-type", "f", "-ignored", "-delete"];
    expect(await tree.tsfind(...words)).toFail("removed during the search");
    expect(await tree.shell("ls d")).toPrint(["k.json"]);
  });

  test("GIT_DIR alone does not make a subfolder the top, where tracked files would look ignored", async () => {
    const tree = await repository("cp .gitignore a; touch k.json");
    expect(await tree.shell("export GIT_DIR=$PWD/.git; tsfind -ignored")).toPrint(["./k.json"]);
    expect(await tree.shell("export GIT_DIR=$PWD/.git; cd a; tsfind -ignored")).toFail("GIT_WORK_TREE", {
      lines: [],
    });
  });

  test("GIT_DIR must name a repository", async () => {
    const tree = await repository("touch k.json");
    expect(await tree.shell("GIT_DIR=nowhere tsfind -ignored")).toFail("'nowhere'", { lines: [] });
  });
});

describe("forms of repository", () => {
  test("an optional extension of the index is passed over", async () => {
    const tree = await repository(`${withExtension("NEXT")}; touch k.json`);
    expect(await tree.tsfind("-ignored")).toPrint(["./k.json"]);
  });

  test("a sparse index tracks what its trees hold", async () => {
    const tree = await repository(
      "git sparse-checkout set --sparse-index a; mkdir b; touch b/{x,y}.json a/y.json",
    );
    expect(await tree.tsfind("-ignored")).toPrint(["./a/y.json", "./b/y.json"]);
  });

  test.each(["true", "false"])("a rule file is read from a pack (deltas by offset: %s)", async (byOffset) => {
    const grow = "for n in 1 2 3 4; do seq $((n * 1000)) >>.gitignore; git commit -qam$n; done";
    const pack = `git -c repack.useDeltaBaseOffset=${byOffset} repack -qadf; git checkout -q HEAD~3`;
    const tree = await repository(
      `${grow}; ${pack}; git sparse-checkout set --no-cone /a/; touch a/{1000,1001}`,
    );
    const base = await tree.shell("git rev-parse :.gitignore | git cat-file --batch-check='%(deltabase)'");
    expect(base.lines[0]).toMatch(/[1-9a-f]/);
    expect(await tree.tsfind("-ignored")).toPrint(["./a/1000"]);
  });

  test("a split index drops long runs of entries", async () => {
    const add = "mkdir m; touch m/{100..499}.json; git add -f m; git config splitIndex.maxPercentChange 100";
    const tree = await repository(`${add}; git update-index --split-index; git rm -q --cached m/{2,3}*`);
    const dropped = Array.from({ length: 200 }, (_, index) => `./m/${200 + index}.json`);
    expect(await tree.tsfind("-ignored")).toPrint(dropped);
  });

  test("nothing is ignored in a submodule that is not checked out", async () => {
    const add = 'git update-index --add --cacheinfo "160000,$(git rev-parse HEAD),m"';
    const tree = await repository(`${add}; mkdir m; touch m/k.json k.json`);
    expect(await tree.tsfind("-ignored")).toPrint(["./k.json"]);
  });

  test("a bare repository has no work tree, but its linked worktrees do", async () => {
    const tree = await repository("git worktree add -q w; git config core.bare true; touch k.json w/k.json");
    expect(await tree.tsfind("-ignored")).toPrint(["./w/k.json"]);
  });

  test("a name is tracked in either Unicode form under core.precomposeUnicode", async () => {
    const script = "git config core.precomposeUnicode true; mv \u00e9.json e\u0301.json; touch k.json";
    const tree = await repository(script, { files: { "\u00e9.json": "" } });
    expect(await tree.tsfind("-ignored")).toPrint(["./k.json"]);
  });

  test.each(["sha1", "sha256"])("reftables tell a new repository from a lost index (%s)", async (hash) => {
    needsGit("2.45");
    const init = `--ref-format=reftable --object-format=${hash}`;
    const branches = "seq -f 'create refs/heads/b%g HEAD' 2000 | git update-ref --stdin; git pack-refs";
    const tree = await repository(`${branches}; rm .git/index`, { init });
    expect(await tree.tsfind("-ignored")).toFail("The index is missing", { lines: [] });
    await tree.shell("git update-ref -d refs/heads/main");
    expect(await tree.tsfind("-ignored")).toPrint(["./a/x.json", "./b/x.json"]);
  });

  const MORE = "git config -f ~/more core.excludesFile ~/rules";
  const include = (condition) => `${MORE}; git config --global "includeIf.${condition}.path" more`;
  test.each([
    [
      "mkdir -p ~/.config/git; cp ~/rules ~/.config/git/ignore; git config core.excludesFile ':(optional)no'",
      "2.53",
    ],
    ["git config core.excludesFile ':(optional)~/rules'", "2.53"],
    [include("worktree:r"), "2.56"],
    [include("worktree/i:R"), "2.56"],
    [`${include("onbranch:main")}; ln -sf refs/heads/main .git/HEAD`],
    [
      `${include("onbranch:main")}; git symbolic-ref refs/heads/a refs/heads/main; git symbolic-ref HEAD refs/heads/a`,
    ],
    [`${include("gitdir:Link/")}; ln -s r ../Link; cd ../Link`],
    [
      `${MORE}; export GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0=includeIf.onbranch:Up.path GIT_CONFIG_VALUE_0=~/more; git checkout -qb Up`,
    ],
    ["cp ~/rules $'../a\\tb'; printf '[core]\\nexcludesFile = ../a\\tb\\n' >>.git/config", "2.45"],
  ])("config: %s", async (script, since = undefined) => {
    needsGit(since);
    const tree = await repository("echo k >~/rules; touch k");
    expect(await tree.shell(`set -e; ${script}; git check-ignore k; tsfind -ignored`)).toPrint(["k", "./k"]);
  });

  test("GIT_INDEX_FILE is the index of the repository around the working folder", async () => {
    const tree = await repository("touch a/y.json; GIT_INDEX_FILE=.git/next git add -f a/y.json");
    const script = "cd a; export GIT_INDEX_FILE=.git/next; git check-ignore *; tsfind -ignored";
    expect(await tree.shell(script)).toPrint(["x.json", "./x.json"]);
  });

  test("no repository is looked for in or above GIT_CEILING_DIRECTORIES", async () => {
    const tree = await repository("touch a/y.json");
    expect(await tree.shell("GIT_CEILING_DIRECTORIES=$PWD tsfind a -ignored")).toPrint([]);
    expect(await tree.shell("GIT_CEILING_DIRECTORIES=$PWD tsfind -ignored")).toPrint(["./a/y.json"]);
  });

  test("a Jujutsu repository obeys git's rules, but cannot say what is untracked", async () => {
    const tree = await makeTree({ ".jj/repo": {}, ".gitignore": "*.log\n", "a.log": "", b: "" }, { env });
    expect(await tree.tsfd()).toPrint(["b"]);
    expect(await tree.tsfind("-gitignore")).toPrint([".", "./.gitignore", "./b"]);
    expect(await tree.tsfind("b", "-ignored")).toPrint([]);
    expect(await tree.tsfind("-ignored", "-delete")).toFail("Jujutsu");
    expect(await tree.tsfind("-name", "a.log")).toPrint(["./a.log"]);
  });
});

describe("through a followed link", () => {
  const LINKS =
    "echo out >>.gitignore; mkdir out ../far; touch a/y.json ../far/z.json; ln -s ../a ../../far out";

  test("a file is judged where it really lies", async () => {
    const tree = await repository(`${LINKS}; ln -s a in`);
    expect(await tree.tsfind("-L", "-type", "f", "-ignored")).toPrint([
      "./a/y.json",
      "./in/y.json",
      "./out/a/y.json",
    ]);
    expect(await tree.tsfind("out/a/", "out/a/x.json", "-ignored")).toPrint(["out/a/y.json"]);
    expect(await tree.tsfind("-L", "-gitignore", "-name", "*.json")).toPrint([
      "./a/x.json",
      "./b/x.json",
      "./in/x.json",
    ]);
    await tree.tsfind("-L", "out", "-ignored", "-delete");
    expect(await tree.shell("ls a/* ../far/*")).toPrint(["a/x.json", "../far/z.json"]);
  });

  test("there is no answer for a link of which only one end is ignored", async () => {
    const tree = await repository("touch k.json; ln -s k.json to-ignored; ln -s a/x.json ignored.json");
    expect(await tree.tsfind("-ignored")).toPrint(["./k.json", "./ignored.json"]);
    expect(await tree.tsfind("-L", "-ignored")).toFail("this link but not its target", {
      lines: ["./k.json"],
    });
    expect(await tree.tsfind("-H", "to-ignored", "-ignored")).toFail("target but not the link", {
      lines: [],
    });
    expect(await tree.tsfind("-L", "-maxdepth", "1", "-gitignore", "-type", "f")).toPrint(["./.gitignore"]);
  });

  test("a link that leads nowhere is judged by its name", async () => {
    const tree = await repository("ln -s nowhere k.json");
    expect(await tree.tsfind("-L", "-ignored")).toPrint(["./k.json"]);
  });
});

test("rules and repositories are found far below PATH_MAX, in any order", async () => {
  const bare = { HEAD: "", objects: {}, refs: {}, "k.o": "" };
  const bottom = { ".gitignore": "*.o\n", "k.o": "", keep: "", bare, ln: link("nowhere") };
  const tree = await makeTree({ ".git/HEAD": "", ...nested(2500, "d", bottom) }, { env });
  for (const order of [[], ["-depth"], ["-L"]]) {
    expect(await tree.tsfind(...order, "-ignored", "-printf", "%d %f\n")).toPrint(["2501 k.o"]);
  }
});

test.each([2, 4])("index version %i is read past paths too long for their length field", async (version) => {
  const add = (length) =>
    `git update-index --add --cacheinfo "100644,$(git rev-parse :a/x.json),a/$(printf %0${length - 2}d 0)"`;
  const lengths = [4094, 4095, 5000].map(add).join("; ");
  const tree = await repository(`${lengths}; git update-index --index-version ${version}; touch b/new.json`);
  expect(await tree.tsfind("-ignored")).toPrint(["./b/new.json"]);
});

import { execFileSync } from "node:child_process";
import { writeSync } from "node:fs";
import { peer, tsfind } from "../programs.mjs";
import { count, MEGABYTES } from "../searches.mjs";
import { buildHome, cachedTree, packagesTree } from "../trees.mjs";

export const title = "Contents and disk use";

const WORDS =
  `const let function return if else for while import export from class this value index length name
  error result options path = == => ( ) { } [ ] ; , . // 0 1 null true false string number é`.split(/\s+/);
const RARE_WORD = "deprecated";
const TEXT_SIZE = 1024 * 1024;

/** Gives files a few kilobytes of something like source code. One in a hundred ends in the rare word. */
function sourceWriter() {
  let text = "";
  return (descriptor, random) => {
    while (text.length < TEXT_SIZE) text += random.pick(WORDS) + (random.uniform() < 0.12 ? "\n  " : " ");
    const size = Math.min(Math.floor(random.logNormal(8, 1.3)), TEXT_SIZE);
    const start = Math.floor(random.uniform() * (TEXT_SIZE - size));
    writeSync(descriptor, text.slice(start, start + size) + (random.uniform() < 0.01 ? RARE_WORD : ""));
  };
}

/** One repository, with an ignore file in each top folder and all else tracked. */
function buildRepository(root, entries) {
  buildHome(root, entries, sourceWriter());
  execFileSync("sh", ["-c", "rmdir */.git && git init -q && git add -A"], { cwd: root });
}

export function cases({ tree, size }) {
  const entries = Math.max(1000, Math.ceil(size / 25));
  const repository = () => cachedTree("repository", entries, buildRepository);
  const [rg, du] = [peer("ripgrep", "rg"), peer("du", "du")];
  const search = (name, ours, theirs, target) => ({
    name,
    work: `\`-gitignore ${ours.join(" ")}\` in a repository of ${count(entries)} entries`,
    runs: 21,
    tree: repository,
    ours: tsfind(".", "-gitignore", ...ours),
    rivals: [{ ...rg("-l", "--hidden", "--glob=!.git", ...theirs, "."), target }],
    megabytes: MEGABYTES,
  });
  return [
    search("contains", ["-contains", RARE_WORD], ["-F", RARE_WORD], 1),
    {
      ...search("contains-packages", ["-contains", RARE_WORD], ["-F", RARE_WORD], 1),
      work: "the same in a repository of npm packages",
      tree: () => packagesTree(entries),
    },
    search("icontains", ["-icontains", RARE_WORD], ["-iF", RARE_WORD]),
    search("grep", ["-grep", "dep[a-z]+ed"], ["dep[a-z]+ed"]),
    {
      name: "du-total",
      work: "`%K` of the whole tree",
      tree,
      ours: tsfind(".", "-maxdepth", "0", "-printf", "%K\\t%p\\n"),
      rivals: [{ ...du("-slk", "."), target: 1 }],
    },
    {
      name: "du-large",
      work: "`-type d -du +1M`, with the figures",
      tree,
      ours: tsfind(".", "-type", "d", "-du", "+1M", "-printf", "%K\\t%p\\n"),
      rivals: [{ ...du("-lk", `--threshold=${2 ** 20 + 1}`, "."), target: 1 }],
    },
    {
      name: "du-all",
      work: "`%K` of every folder",
      tree,
      ours: tsfind(".", "-type", "d", "-printf", "%K\\t%p\\n"),
      rivals: [{ ...du("-lk", "."), target: 1 }],
    },
  ];
}

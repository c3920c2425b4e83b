import { execFileSync, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { appendFileSync, writeSync } from "node:fs";
import { checkAgreement, interleave, outputOf, Unavailable } from "../measure.mjs";
import { find, node, peer, tscp } from "../programs.mjs";
import { remove, scratchPath } from "../scratch.mjs";
import { count } from "../searches.mjs";
import { buildHome, cachedTree, homeTree } from "../trees.mjs";

export const title = "tscp";

const MEGABYTES = 120;
const MEGABYTE = 1_000_000;
const COPY = scratchPath("copy");

const cp = peer("cp -a", "cp")("-a", ".", COPY);
const rsync = peer("rsync -a", "rsync")("-a", "./", COPY);
const CP_SYNC = "fs.cpSync('.', process.argv[1], { recursive: true, verbatimSymlinks: true })";

function buildSmallFiles(root, entries) {
  const data = randomBytes(64 * 1024);
  buildHome(root, entries, (descriptor, random) => {
    writeSync(descriptor, data.subarray(0, Math.ceil(random.logNormal(7.5, 1))));
  });
}

function buildLargeFile(root, megabytes) {
  const data = randomBytes(MEGABYTE);
  for (let written = 0; written < megabytes; written++) appendFileSync(`${root}/large`, data);
}

function clearCopy() {
  remove(COPY);
  execFileSync("sync", ["--file-system", scratchPath(".")]);
}

function checkCopy(source) {
  const { status } = spawnSync("diff", ["-rq", "--no-dereference", source, COPY], { stdio: "ignore" });
  if (status !== 0) throw new Error("the copy differs from its source");
  return "";
}

function copyRace(tree, rivals) {
  const outcome = () => checkCopy(tree());
  return {
    tree,
    ours: tscp("-T", ".", COPY),
    rivals,
    before: clearCopy,
    outcome,
    megabytes: MEGABYTES,
    runs: 3,
  };
}

function copyMemory(entries, runs) {
  const command = tscp("-T", ".", COPY);
  if (command.lack) throw new Unavailable(command.lack);
  const source = homeTree(entries);
  const [{ megabytes }] = interleave([{ ...command, cwd: source, before: clearCopy }], runs);
  // Reading this many holes to compare them would take longer than the whole benchmark.
  const listing = (cwd) =>
    outputOf({ ...find(".", "-type", "d", "-print", "-o", "-printf", "%p %s\\n"), cwd });
  checkAgreement(listing(COPY), listing(source), { label: "the source" });
  return { value: megabytes };
}

export function cases({ size }) {
  const [entries, megabytes] = [Math.ceil(size * 0.12), Math.ceil(size / 500)];
  const smallFiles = () => cachedTree("small-files", entries, buildSmallFiles);
  return [
    {
      name: "tscp-small",
      work: `copy ${count(entries)} entries, five in six of them small files`,
      ...copyRace(smallFiles, [
        { ...cp, target: 1.2 },
        { ...node("fs.cpSync", "-e", CP_SYNC, COPY), target: 2 },
      ]),
    },
    {
      name: "tscp-large",
      work: `copy one file of ${count(megabytes)} MB`,
      ...copyRace(() => cachedTree("large-file", megabytes, buildLargeFile), [{ ...cp, target: 0.91 }]),
    },
    {
      name: "tscp-update",
      work: `\`-u\` on ${count(entries)} entries, with nothing changed`,
      tree() {
        clearCopy();
        execFileSync("cp", ["-a", smallFiles(), COPY]);
        return smallFiles();
      },
      ours: tscp("-uT", ".", COPY),
      rivals: [{ ...rsync, target: 1.5 }],
      outcome: () => checkCopy(smallFiles()),
      megabytes: MEGABYTES,
    },
    {
      name: "tscp-memory",
      work: `peak memory, copying ${count(size)} entries`,
      runs: 1,
      figure: (runs) => copyMemory(size, runs),
      unit: " MB",
      atMost: MEGABYTES,
    },
  ];
}

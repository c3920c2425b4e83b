import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync } from "node:fs";
import { find, tsfind } from "../programs.mjs";
import { remove, scratchPath } from "../scratch.mjs";
import { count, MEGABYTES } from "../searches.mjs";
import { buildHome, flatTree } from "../trees.mjs";

export const title = "Actions";

function race(args, target) {
  return {
    ours: tsfind(...args),
    rivals: [{ ...find(...args), same: "bytes", target }],
    megabytes: MEGABYTES,
  };
}

export function cases({ size }) {
  const [files, entries] = [Math.ceil(size / 1000), Math.ceil(size / 10)];
  const parent = scratchPath("delete");
  return [
    {
      name: "exec",
      work: `\`-exec true {} ';' -print\` on ${count(files)} files`,
      tree: () => flatTree(files),
      // -print shows that each command ran and succeeded.
      ...race([".", "-type", "f", "-exec", "true", "{}", ";", "-print"], 1.1),
    },
    {
      name: "delete",
      work: `\`-delete\` of ${count(entries)} entries`,
      runs: 3,
      tree: () => parent,
      before() {
        remove(parent);
        mkdirSync(parent);
        buildHome(`${parent}/doomed`, entries);
        execFileSync("sync", ["--file-system", parent]);
      },
      outcome: () => `left: ${readdirSync(parent)}`,
      ...race(["doomed", "-delete"], 1),
    },
  ];
}

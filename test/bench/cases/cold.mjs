import { execFileSync } from "node:child_process";
import { accessSync, constants, writeFileSync } from "node:fs";
import { outputOf, Unavailable } from "../measure.mjs";
import { count, FD_NAME_SEARCH, findRace, NAME_SEARCH } from "../searches.mjs";
import { flatTree, homeTree } from "../trees.mjs";

export const title = "Searching, with a cold cache";

/** This family empties the cache that the others rely on. */
export const last = true;

const DROP_CACHES = "/proc/sys/vm/drop_caches";

export function cases({ size }) {
  const entries = Math.ceil(size / 10);
  const race = findRace(NAME_SEARCH, { findTarget: 2, fdArguments: FD_NAME_SEARCH, fdTarget: 1.4 });
  const commands = [race.ours, ...race.rivals].filter((command) => !command.lack);
  return [
    {
      name: "cold-name",
      work: `\`-iname '*[0-9].jpg'\` on ${count(entries)} entries`,
      runs: 9,
      tree() {
        try {
          accessSync(DROP_CACHES, constants.W_OK);
        } catch {
          throw new Unavailable("emptying the cache needs root");
        }
        return homeTree(entries);
      },
      before() {
        execFileSync("sync");
        writeFileSync(DROP_CACHES, "3");
        // Only the tree is to be cold: each program is read back in, by a search of an empty folder.
        for (const command of commands) outputOf({ ...command, cwd: flatTree(0) });
      },
      ...race,
    },
  ];
}

import { count, nameRace, printRace, sizeRace } from "../searches.mjs";
import { homeTree } from "../trees.mjs";

export const title = "Searching trees of an everyday size";

export function cases({ size }) {
  const entries = Math.ceil(size * 0.15);
  const trees = [
    ["built", `${count(entries)} entries`, () => homeTree(entries)],
    ["usr", "`/usr`", () => "/usr"],
  ];
  const races = { name: nameRace(1.1), print: printRace(1.3), size: sizeRace(1.3) };
  return trees.flatMap(([treeName, where, tree]) =>
    Object.entries(races).map(([name, race]) => ({
      name: `${treeName}-${name}`,
      work: `${name}, on ${where}`,
      runs: 9,
      tree,
      ...race,
    })),
  );
}

import { find, tsfind } from "../programs.mjs";
import { count, MEGABYTES } from "../searches.mjs";
import { deepTree, flatTree } from "../trees.mjs";

export const title = "Extreme trees";

export function cases({ size }) {
  const levels = Math.ceil(size / 100);
  const leafSearch = [".", "-name", "leaf"];
  const sizeSearch = [".", "-size", "+1M"];
  return [
    {
      name: "flat",
      work: `print one folder of ${count(size)} files`,
      tree: () => flatTree(size),
      ours: tsfind("."),
      rivals: [{ ...find("."), same: "bytes" }],
      megabytes: MEGABYTES,
    },
    {
      name: "flat-size",
      work: "`-size +1M` on the same folder",
      tree: () => flatTree(size),
      ours: tsfind(...sizeSearch),
      rivals: [{ ...find(...sizeSearch), same: "bytes" }],
      megabytes: MEGABYTES,
    },
    {
      name: "deep",
      work: `\`-name leaf\` under ${count(levels)} levels`,
      tree: () => deepTree(levels),
      ours: tsfind(...leafSearch),
      rivals: [{ ...find(...leafSearch), same: "bytes" }],
      megabytes: MEGABYTES,
    },
  ];
}

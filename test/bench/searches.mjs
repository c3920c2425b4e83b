// What several families have in common.
import { bfs, fd, find, tsfind } from "./programs.mjs";

export const NAME_SEARCH = ["-iname", "*[0-9].jpg"];
export const FD_NAME_SEARCH = ["-i", "[0-9]\\.jpg$"];

/** The memory target of tsfind and walk. */
export const MEGABYTES = 80;

export const count = (number) => number.toLocaleString("en-US");
export const milliseconds = (seconds) => `${(seconds * 1000).toFixed(1)} ms`;

/** The fields of a race on one expression. `fdArguments` ask fd for the same, where it can do that. */
export function findRace(expression, { findTarget, fdArguments, fdTarget, fdLike }) {
  return {
    ours: tsfind(".", ...expression),
    rivals: [
      { ...find(".", ...expression), same: "bytes", target: findTarget },
      ...(fdArguments ? [{ ...fd("-u", ...fdArguments), target: fdTarget, like: fdLike }] : []),
      bfs(".", ...expression),
    ],
    megabytes: MEGABYTES,
  };
}

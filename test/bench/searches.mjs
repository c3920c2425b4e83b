// What several families have in common.
import { bfs, fd, find, tsfind } from "./programs.mjs";
import { compiled } from "./scratch.mjs";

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

export const bareLoop = (...args) => ({ label: "bare loop", words: [compiled("bare-loop"), ...args] });

/** A race with all three peers and the bare loop. `target` is the ratio over the fastest peer. */
function fullRace(expression, fdOptions, target, ...loopArguments) {
  return { ...findRace(expression, fdOptions), target, references: () => [bareLoop(...loopArguments)] };
}

export const nameRace = (target) => fullRace(NAME_SEARCH, { fdArguments: FD_NAME_SEARCH }, target);
export const printRace = (target) => fullRace([], { fdArguments: [] }, target);

export function sizeRace(target) {
  // fd gives a folder no size, and a link that of its target.
  const fdArguments = ["-tf", "-S", `+${2 ** 20 + 1}b`];
  const fdLike = tsfind(".", "-type", "f", "-size", "+1M");
  return fullRace(["-size", "+1M"], { fdArguments, fdLike }, target, "stat");
}

// What a man page says beyond --help.
const BACK_END = { TSFIND_BACKEND: "native or portable, to force that back end." };
const COLOURS = {
  LS_COLORS: "The colours of names, as for ls.",
  NO_COLOR: "If it is not empty, colour is off unless an option asks for it.",
};
const TIME_ZONE = { "TZ, TZDIR": "The time zone in which dates are read and printed." };

export const NOTES = {
  tsfind: {
    purpose: "search a tree of files by an expression",
    statuses: {
      0: "All went well, even if nothing matched or a command run with ; was false.",
      1: "A usage error, an entry that could not be read, a command that could not start, or a failed + batch.",
      N: "-exit N ran.",
    },
    environment: { ...COLOURS, ...TIME_ZONE, ...BACK_END },
    peer: "find",
  },
  walk: {
    purpose: "list a tree of files, with their sizes, times or owners",
    statuses: { 0: "All went well.", 1: "A usage error, or an entry that could not be read." },
    environment: BACK_END,
    peer: "du",
  },
  tsfd: {
    purpose: "find files by name, skipping hidden and ignored ones",
    statuses: {
      0: "The search ran, whether or not it found anything.",
      1: "A bad root or pattern, a failed command or a failed write; or -q found nothing.",
      2: "A mistake in the options.",
    },
    environment: { ...COLOURS, ...TIME_ZONE, ...BACK_END },
    peer: "fd",
  },
  tscp: {
    purpose: "copy, back up or scaffold a tree of files",
    statuses: { 0: "All went well.", 1: "A usage error, or something that could not be copied." },
    environment: BACK_END,
    peer: "cp",
  },
};

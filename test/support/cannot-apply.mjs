// Every reason for which a test may be skipped on Windows or macOS. The harness finds most such tests by what
// they ask of it. The others are listed here.

export const REASONS = {
  linux: "it needs Linux: root, mounts, /proc, devices, the addon or a pseudo-terminal",
  links: "its tree has symbolic links, which Wine lacks and Windows spells differently",
  special: "its tree has a FIFO, socket or device",
  modes: "it needs Unix modes or owners",
  names: "it needs names that this system cannot hold or tell apart",
  exactTimes: "it needs times that only GNU touch can set",
  shell: "it needs a Linux shell around the command",
  unixProgram: "it needs a Unix program",
  junctions: "Wine has no junctions or symbolic links",
  differs: "Windows has another answer, which test/windows holds",
};

/** For each reason, the starts of "FILE > SUITE > TEST" below test/. */
export const NOT_OFF_LINUX = {};

export const NOT_ON_WINDOWS = {};

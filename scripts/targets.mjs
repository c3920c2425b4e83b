// The addons of a release.

/** The oldest that Node 20 runs on. */
export const OLDEST_GLIBC = "2.28";
/** The first with mknodat and O_SEARCH. */
const OLDEST_MACOS = "13.0";

export const TARGETS = Object.entries({ x64: "x86_64", arm64: "aarch64" }).flatMap(([arch, cpu]) => [
  {
    name: `linux-${arch}.node`,
    platform: "linux",
    arch,
    library: "glibc",
    triple: `${cpu}-linux-gnu.${OLDEST_GLIBC}`,
  },
  { name: `linux-${arch}-musl.node`, platform: "linux", arch, library: "musl", triple: `${cpu}-linux-musl` },
  {
    name: `darwin-${arch}.node`,
    platform: "darwin",
    arch,
    library: "libSystem",
    triple: `${cpu}-macos.${OLDEST_MACOS}`,
  },
]);

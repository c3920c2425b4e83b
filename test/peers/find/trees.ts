// Awkward trees. Every link stays inside its tree, so -L -delete can do no harm.
import fc from "fast-check";
import {
  bytes,
  device,
  fifo,
  file,
  folder,
  hardLink,
  link,
  socket,
  type TreeSpec,
} from "../../support/index.ts";

const isRoot = process.getuid?.() === 0;
const oneOf = fc.constantFrom;
const [MINUTE, DAY] = [60, 86_400];

const NAMES = ["a", "b", "A", "ab", "a.c", "B.C", ".h", "x y", "-n", "*", "[a]", "é", "É.c", "q\nr", "w\\"];
const TARGETS = ["a", "b", "a.c", ".", "..", "../a", "gone", "é"];

/** Roots, and files for -newer and -samefile, which every tree has. */
export const ROOTS = [
  "t",
  "t",
  "t",
  "t/",
  "./t//",
  "t/d",
  "t/d/../d",
  "t/plain",
  "toT",
  "toT/",
  "t/dangling",
  "missing",
];
export const REFERENCES = ["t/plain", "t/old", "t/toOld", "t/dangling", "t/d"];

export interface TreeKind {
  /** Leaves out the name that is not UTF-8. */
  textOnly?: boolean;
  /** Folders that their owner cannot read or search. */
  locked?: boolean;
  /** Links that lead to themselves or through a file. GNU find has its own view of the second kind. */
  brokenLinks?: ("self" | "through")[];
}

export function awkwardTree({ textOnly, locked, brokenLinks = [] }: TreeKind): fc.Arbitrary<TreeSpec> {
  const names = textOnly ? NAMES : [...NAMES, bytes("n\xe9")];
  const now = Math.floor(Date.now() / 1000);
  const time = oneOf(
    -2.4 * DAY,
    1.5 * MINUTE,
    30.5 * MINUTE,
    0.4 * DAY,
    1.3 * DAY,
    2.7 * DAY,
    400.2 * DAY,
  ).map((age) => Math.round(now - age));
  const owner = isRoot && !locked ? oneOf(0, 0, 1, 54321) : fc.constant(-1);
  const plainFile = fc
    .record({
      size: oneOf(0, 0, 1, 511, 512, 513, 1024, 1025, 2 ** 20, 2 ** 20 + 1),
      mode: oneOf(0o644, 0o644, 0o600, 0o755, 0o444, 0o4755, 0o2644, 0),
      mtime: time,
      atime: time,
      uid: owner,
      gid: owner,
    })
    .map(({ uid, gid, ...rest }) => file(uid < 0 ? rest : { ...rest, uid, gid }));
  const folderOf = (depth: number): fc.Arbitrary<TreeSpec> =>
    fc
      .uniqueArray(fc.tuple(oneOf(...names), entryAt(depth)), {
        selector: ([name]) => name,
        minLength: depth === 0 ? 8 : 0,
        maxLength: depth === 0 ? 12 : 5,
      })
      .map((entries) => Object.fromEntries(entries.filter(([name, entry]) => !entry.mayBreak?.(name))));
  // A link to another link, or to nothing, is left to chance. One that could come back to itself is not.
  const someLink = oneOf(...TARGETS).map((target) =>
    Object.assign(link(target), { mayBreak: (name: string) => TARGETS.includes(name) }),
  );
  const entryAt = (depth: number) =>
    fc.oneof(
      plainFile,
      plainFile,
      someLink,
      ...(depth < 3 ? [folderOf(depth + 1), folderOf(depth + 1)] : []),
    );

  return folderOf(0).map((random) => ({
    t: {
      ...random,
      plain: "text",
      old: file({ mtime: now - 2 * DAY, atime: now - DAY - 1000 }),
      twin: hardLink("t/plain"),
      toOld: link("old"),
      dangling: link("nowhere"),
      d: {
        up: link(".."),
        none: {},
        pipe: fifo(),
        plug: socket(),
        sticky: folder({ a: "" }, { mode: 0o1777 }),
      },
      toD: link("d"),
      m: {},
      ...(isRoot && { null: device("c", 1, 3), disk: device("b", 4000, 1) }),
      ...(brokenLinks.includes("self") && { self: link("self") }),
      ...(brokenLinks.includes("through") && { through: link("plain/x") }),
      ...(locked && {
        shut: folder({ a: "" }, { mode: 0 }),
        unlisted: folder({ a: "" }, { mode: 0o300 }),
        unsearched: folder({ a: "", "b.c": "x" }, { mode: 0o600 }),
      }),
    },
    toT: link("t"),
  }));
}

import fc from "fast-check";
import { expect, test } from "vitest";
import { snapshot } from "../copy/snapshot.ts";
import {
  backEnd,
  bytes,
  device,
  fifo,
  file,
  folder,
  link,
  makeTree,
  needs,
  propertyOptions,
  socket,
} from "../support/index.ts";

const name = fc.string({
  unit: fc.constantFrom("a", "b", "c", " ", "-", "\n", "é", "{{", ".tpl", bytes("\xff")),
  minLength: 1,
  maxLength: 3,
});
const id = fc.constantFrom(0, 1000, 65534);
const owned = { uid: id, gid: id, mtime: fc.bigInt(-(10n ** 18n), 4n * 10n ** 18n) };
const attributes = fc.record({ ...owned, mode: fc.nat(0o7777) });
const content = fc.tuple(fc.string({ maxLength: 5 }), fc.constantFrom(1, 1, 1000, 40_000));
const hole = fc.constantFrom(0, 0, 0, 300_000);

const plainFile = fc
  .tuple(content, hole, attributes)
  .map(([[text, count], more, rest]) =>
    file({ content: text.repeat(count), size: text.length * count + more, ...rest }),
  );
const special = fc.tuple(
  fc.constantFrom(fifo, socket, (rest) => device("c", 1, 3, rest)),
  attributes,
);
const leaf = fc.oneof(
  { weight: 10, arbitrary: plainFile },
  { weight: 2, arbitrary: fc.tuple(name, fc.record(owned)).map(([target, rest]) => link(target, rest)) },
  { weight: backEnd === "native" ? 1 : 0, arbitrary: special.map(([make, rest]) => make(rest)) },
);

function folderOf(depth) {
  const child = depth === 0 ? leaf : fc.oneof(leaf, folderOf(depth - 1));
  const children = fc.dictionary(name, child, { maxKeys: 12, size: "max" });
  return fc.tuple(children, attributes).map(([inside, rest]) => folder(inside, rest));
}

/** Gives some entries a hard link, an attribute or an ACL, which a tree's literal cannot. */
const decorate = (seed) => `
  RANDOM=${seed}; mapfile -d '' all < <(find s ! -type l -print0 | sort -z)
  for n in 1 2 3 4 5 6; do
    f=\${all[RANDOM % \${#all[@]}]}
    [ -d "$f" ] && setfacl -d -m g:$n:rx "$f" || ln "$f" "s/link$n"
    f=\${all[RANDOM % \${#all[@]}]}
    ${backEnd === "native" ? 'if ((n % 2)); then setfattr -n trusted.a -v $n "$f"; else setfacl -m u:$n:rw "$f"; fi' : ""}
  done`;

test("a random tree is copied as cp -a copies it, and an update then finds nothing to do", async () => {
  needs("root", "cp", "setfacl", "setfattr");
  const options = fc.constantFrom("", "", "--verify", "--reflink=never", "-u", "--max-chunks-number=2");
  await fc.assert(
    fc.asyncProperty(folderOf(2), fc.nat(30_000), options, async (s, seed, option) => {
      const tree = await makeTree({ s });
      const script = `set -e; ${decorate(seed)}; cp -a s theirs; tscp ${option} s ours`;
      expect(await tree.shell(script)).toPrint([]);
      expect(await snapshot(tree, "ours")).toEqual(await snapshot(tree, "theirs"));
      expect(await tree.tscp("-uvT", "s", "theirs")).toPrint([]);
    }),
    { ...propertyOptions(5), endOnFailure: true },
  );
});

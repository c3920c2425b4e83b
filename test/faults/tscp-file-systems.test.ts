// tscp on real file systems. Each test mounts its own at m, in a private namespace.
import { expect, test } from "vitest";
import { backEnd, file, hardLink, link, makeTree, manyFiles, needs, type Tree } from "../support/index.ts";

const onLoop = (size: string, make: string) =>
  `truncate -s ${size} image; ${make} image; mount -o loop image m`;

/** The programs that each needs, and how it is made. A loop device is freed when its last user goes. */
const FILE_SYSTEMS = {
  ext2: [["mkfs.ext2"], onLoop("8M", "mkfs.ext2 -I 128")],
  ext4: [["mkfs.ext4"], onLoop("16M", "mkfs.ext4 -I 256")],
  "ext4 without a journal": [["mkfs.ext4"], onLoop("16M", "mkfs.ext4 -I 256 -O ^has_journal")],
  xfs: [["mkfs.xfs"], onLoop("300M", "mkfs.xfs -m reflink=1")],
  btrfs: [["mkfs.btrfs"], onLoop("32M", "mkfs.btrfs --mixed")],
  tmpfs: [[], "mount -t tmpfs none m"],
  ramfs: [[], "mount -t ramfs none m"],
  overlay: [
    [],
    "mkdir o; mount -t tmpfs none o; mkdir o/l o/u o/w; mount -t overlay -o lowerdir=o/l,upperdir=o/u,workdir=o/w none m",
  ],
  exfat: [
    ["mkfs.exfat", "mount.exfat-fuse"],
    "truncate -s 8M image; mkfs.exfat image; mount -t exfat-fuse -o loop image m",
  ],
  ntfs: [["mkfs.ntfs", "ntfs-3g"], "truncate -s 8M image; mkfs.ntfs -FQ image; ntfs-3g image m"],
};

/** The namespace for processes takes a FUSE daemon with it, however the script ends. */
async function runOn(tree: Tree, name: string, script: string) {
  const [programs, mount] = FILE_SYSTEMS[name];
  needs("root", "mounts", ...programs);
  const setUp = `mkdir m; log=$({ set -e; ${mount}; } 2>&1) || { echo "$log" >&2; exit 9; }; trap 'umount m' EXIT`;
  const namespaces = ["--mount", "--pid", "--kill-child", "--mount-proc"];
  const result = await tree.run("unshare", [...namespaces, "bash", "--norc", "-c", `${setUp}\n${script}`]);
  if (programs.length > 0)
    await expect
      .poll(async () => (await tree.shell("losetup -a")).stdout, { timeout: 20_000 })
      .not.toContain(tree.root);
  return result;
}

const ODD_TIME = 1_000_000_001_123_456_789n;
const old = (content: string) => file({ content, mtime: ODD_TIME });
const many = Object.fromEntries(Object.keys(manyFiles(40)).map((name) => [name, old(name)]));

test.each(Object.keys(FILE_SYSTEMS))("on %s, -u copies what has changed and nothing else", async (name) => {
  const links = name === "exfat" ? {} : { twin: hardLink("s/big"), ln: link("big") };
  const tree = await makeTree({ s: { many, big: old("xy".repeat(100_000)), ...links } });
  // The two writes to "fresh" fall into one step of a coarse clock.
  const script = `set -e
    now=$(($(date +%s) + 60)); echo 1 >s/fresh; touch -d @$now.25 s/fresh
    tscp -uT s m/b; tscp -uvT s m/b; tscp --update=older -vT s m/b
    echo 2 >s/fresh; touch -d @$now.75 s/fresh; echo more >>s/many/f39; tscp -uvT s m/b
    diff -r --no-dereference s m/b`;
  expect(await runOn(tree, name, script)).toPrint([
    "'s/fresh' -> 'm/b/fresh' (replace)",
    "'s/many/f39' -> 'm/b/many/f39' (replace)",
  ]);
});

test.each(["ext2", "ext4", "ext4 without a journal", "xfs", "btrfs"])(
  "on %s, what --fsync wrote survives a power cut",
  async (name) => {
    // Node cannot flush a symlink.
    const links = backEnd === "native" ? { ln: link("a"), long: link("x".repeat(200)) } : {};
    const tree = await makeTree({ s: { many, a: "1", twin: hardLink("s/a"), skipped: "2", ...links } });
    // A copy of the image has what the disk had at that moment.
    const cut = "cp --sparse=always image cut; umount m; mount -o loop cut m; rm cut";
    const script = `set -e
      mkdir m/b; echo old >m/b/a; sync -f m; cp -p s/skipped m/b
      tscp --fsync -quT s m/b; tscp --fsync s/a m/x/y; ${cut}
      diff -r --no-dereference s m/b; cmp s/a m/x/y; stat -c %h m/b/a m/b/many/f39 m/x/y`;
    expect(await runOn(tree, name, script)).toPrintInOrder(["2", "1", "1"]);
  },
);

test("on exFAT, every run reports the names that collide, and overwrites neither with the other", async () => {
  const tree = await makeTree({
    s: { many: { ...many, F39: old("F39") }, É: "1", é: "2", D: { f: "3" }, d: { f: "4" } },
  });
  const script = `
    for option in -u -u -f -n --inplace; do
      tscp $option -T s m/b 2>errors; echo $? $(grep -c 'the name collides with' errors) $(wc -l <errors)
      (cd m/b; find . -type f -exec cmp {} ../../s/{} ';')
    done`;
  expect(await runOn(tree, "exfat", script)).toPrint(Array(5).fill("1 3 3"));
});

test("on exFAT, names collide among many files even when size and time are the same", async () => {
  const upper = Object.fromEntries(Object.keys(many).map((name) => [name.toUpperCase(), many[name]]));
  const tree = await makeTree({ s: { ...many, ...upper } });
  // With exFAT's own mode and a round time, each source looks just like the other's copy.
  const script = `chmod 777 s/*; touch -d @1000000000 s/*
    for run in 1 2; do tscp -uT s m/b 2>&1 | grep -c 'the name collides with'; done`;
  expect(await runOn(tree, "exfat", script)).toPrint(["40", "40"]);
});

test("on exFAT, each name of a hard-linked file gets the contents, and the lost link is reported", async () => {
  const tree = await makeTree({ s: { a: old("x"), b: hardLink("s/a") } });
  const script = "tscp s m/b; tscp -uvT s m/b; echo $?; diff -r s m/b";
  expect(await runOn(tree, "exfat", script)).toPrint(["1"], { stderr: /^(.*cannot make the link.*\n){2}$/ });
});

test("a block device is written into only under -f", async () => {
  const tree = await makeTree({ f: "boot\n" });
  const script = `truncate -s 1M disk; loop=$(losetup -f --show disk); exec 3<$loop; losetup -d $loop
    mknod m/disk b $(stat -c '0x%t 0x%T' $loop)
    tscp f m/disk; echo $?; tscp -f --fsync f m/disk; test -b m/disk && head -n 1 disk`;
  expect(await runOn(tree, "ext2", script)).toPrint(["1", "boot"], { stderr: "it is a block device" });
});

if (backEnd === "native") {
  test("on ramfs, new contents arrive although the ACL cannot", async () => {
    needs("setfacl");
    const tree = await makeTree({ s: { f: "1" } });
    const script = "setfacl -m u:7:r s/f; tscp -fT s m/b; echo 2 >s/f; tscp -fT s m/b; echo $?; cat m/b/f";
    expect(await runOn(tree, "ramfs", script)).toPrintInOrder(["1", "2"], {
      stderr: /^(tscp: 'm\/b\/f': cannot set .*ACL.*\n){2}$/,
    });
  });

  test.each(["xfs", "btrfs"])("on %s, --reflink decides whether data is shared", async (name) => {
    needs("filefrag");
    const tree = await makeTree({ f: "xy".repeat(100_000) });
    const script = `set -e; cp f m
      for when in always auto never; do
        tscp --reflink=$when m/f m/$when; cmp f m/$when
        if filefrag -sv m/$when | grep -q shared; then echo $when; fi
      done`;
    expect(await runOn(tree, name, script)).toPrint(["always", "auto"]);
  });

  test("an append-only folder is left with no temporary file", async () => {
    needs("chattr");
    const tree = await makeTree({ f: "new" });
    const script = "mkdir m/d; echo old >m/d/f; chattr +a m/d; tscp -f f m/d; ls -A m/d";
    expect(await runOn(tree, "ext4", script)).toPrint(["f"], { stderr: "append-only" });
  });
}

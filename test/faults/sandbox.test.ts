// Older container runtimes answer statx with EPERM, and older kernels with ENOSYS.
import { execFileSync } from "node:child_process";
import { constants } from "node:os";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { backEnd, file, link, makeTree, manyFiles, needs } from "../support/index.ts";

describe.each(["EPERM", "ENOSYS"])("where statx gives %s", (code) => {
  async function sandboxed(spec) {
    needs("glibc", "cc");
    const tree = await makeTree(spec);
    const program = join(tree.home, "refuse-statx");
    execFileSync("cc", ["-o", program, join(import.meta.dirname, "refuse-statx.c")]);
    return { tree, run: (...words) => tree.run(program, [String(constants.errno[code]), ...words]) };
  }

  test("metadata is the same, from the walk and from its threads", async () => {
    const small = { old: file({ size: 5000, mode: 0o4750, mtime: -1e6 }), link: link("old"), sub: { a: "" } };
    const { tree, run } = await sandboxed({ t: { small, large: manyFiles(8000) } });
    for (const flag of ["-P", "-L"]) {
      const words = [
        flag,
        "t",
        "/dev/null",
        "-size",
        "-99999",
        "-printf",
        "%p %y %m %n %U %G %s %b %i %D %T@ %C@\n",
      ];
      const { lines } = await tree.tsfind(...words);
      expect(lines).toHaveLength(8008);
      expect(await run("tsfind", ...words)).toPrintInOrder(lines);
    }
  });

  test("copying and deleting work", async () => {
    const { tree, run } = await sandboxed({
      t: { a: file({ size: 3, mode: 0o640, mtime: 1e9 }), d: { b: "" } },
    });
    expect(await run("tscp", "t", "copy")).toPrint([]);
    expect(await run("tsfind", "copy", "-size", "3c", "-printf", "%p %m %Ts\n")).toPrint([
      "copy/a 640 1000000000",
    ]);
    expect(await run("tsfind", "t", "-delete")).toPrint([]);
    expect(await tree.tsfind("-type", "f")).toPrint(["./copy/a", "./copy/d/b"]);
  });

  test("what only statx can tell is an error, and deletes nothing", async () => {
    const { tree, run } = await sandboxed({ a: "" });
    expect(await run("tsfind", "a", "-Bmin", "-60", "-delete")).toFail(/when it was created/);
    if (backEnd === "native")
      expect(await run("tsfind", "a", "!", "-nodump", "-delete")).toFail(/refuses statx/);
    expect(await tree.tsfind("a")).toPrint(["a"]);
  });
});

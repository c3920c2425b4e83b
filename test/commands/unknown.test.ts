import { expect, test } from "vitest";
import { file, folder, makeTree } from "../support/index.ts";

test.each([
  "! -exec no-such-program {} ';' -delete",
  "-exec no-such-program {} ';' -o -delete",
  "! -execdir no-such-program {} ';' -exec rm {} ';'",
  "! -exec no-such-program {} ';' -exec rm {} +",
  "! -exec no-such-program {} ';' -run rm ';'",
  "! -exec no-such-program {} ';' -sort -path -delete , -true",
  "! -exec sh -c 'kill -KILL $$' ';' -delete",
  "! -ok true ';' -delete",
])("a command that gave no answer blocks what depends on it: %s", async (line) => {
  const tree = await makeTree({ f: "" });
  expect(await tree.shell(`tsfind f ${line}`)).toFail(/cannot .* 'f': it could not be examined/);
  expect(await tree.list()).toEqual(["f"]);
});

test("what follows a comma does not depend on the answer before it", async () => {
  const tree = await makeTree({ f: "" });
  expect(await tree.shell("tsfind f -exec no-such-program ';' , -delete")).toFail(/no-such-program/);
  expect(await tree.list()).toEqual([]);
});

test("a folder that might have been pruned is not entered by a search that changes things", async () => {
  const tree = await makeTree({ "d/f": "" });
  const line = "tsfind d -type d -exec no-such-program {} ';' -prune -o -type f -exec rm {} +";
  expect(await tree.shell(line)).toFail(/no-such-program/);
  expect(await tree.list()).toEqual(["d", "d/f"]);
});

test.each([
  "! -size +1 -exec echo {} ';'",
  "-noerror ! -size +1 -exec echo {} +",
  "'(' -size +1 , ! -mtime +1 ')' -exec echo {} ';'",
  "-sort name ! -size +1 -exec echo {} ';' , -true",
])("metadata that cannot be read blocks a command: %s", async (line) => {
  const tree = await makeTree({ shut: folder({ f: "" }, { mode: 0o444 }) }, { asUser: true });
  expect(await tree.shell(`tsfind shut -mindepth 1 ${line}`)).toFail(/cannot run a command on 'shut\/f'/, {
    lines: [],
  });
});

test("-exec + is true for an entry that it refuses, which later commands refuse too", async () => {
  const tree = await makeTree({ shut: folder({ f: "" }, { mode: 0o444 }) }, { asUser: true });
  const start = "tsfind shut -mindepth 1 ! -size +1";
  const refusal = /cannot run a command on 'shut\/f'/;
  expect(await tree.shell(`${start} -exec echo ran {} + -print`)).toFail(refusal, { lines: ["shut/f"] });
  expect(await tree.shell(`${start} ! -exec echo ran {} + -print`)).toFail(refusal, { lines: [] });
  const later = "'(' -true , -exec echo ran {} ';' ')'";
  expect(await tree.shell(`${start} -exec true {} + ${later}`)).toFail(refusal, { lines: [] });
});

test("-why says that an unknown answer stops the action", async () => {
  const tree = await makeTree({ shut: folder({ f: "" }, { mode: 0o444 }) }, { asUser: true });
  expect((await tree.shell("tsfind -why shut/f ! -size +1 -delete")).lines.slice(0, 3)).toEqual([
    "'shut/f' is not in the results",
    "  -size +1 cannot be answered, and counts as false",
    "  -delete does not act on an unknown answer",
  ]);
});

test("a search that might have quit changes nothing more", async () => {
  const tree = await makeTree({ a: folder({}, { mode: 0 }), b: "" }, { asUser: true });
  expect(await tree.shell("tsfind a b -maxdepth 0 -has STOP -quit -o -delete")).toFail(/stopped at 'a'/);
  expect(await tree.list()).toEqual(["a", "b"]);
});

test("deepening remembers that it is unknown whether a folder is ignored", async () => {
  const spec = {
    ".git": { HEAD: "ref: refs/heads/main\n", objects: {}, refs: {} },
    ".gitignore": file({ content: "d\n", mode: 0 }),
    // Nothing of its own is in doubt, so only the mark on its folder protects it.
    d: { ".ignore": "!f\n", f: "" },
  };
  const tree = await makeTree(spec, { asUser: true });
  const line = "-S ids . -skip git-rules,ignore-files -name f -exec rm {} ;";
  expect(await tree.tsfind(...line.split(" "))).toFail(/cannot run a command on '.\/d\/f'/);
  expect(await tree.list()).toContain("d/f");
});

// A file is not removed while an earlier part of the expression still depends on it.
import { expect, test } from "vitest";
import { hardLink, makeTree, manyFiles, needs } from "../support/index.ts";

test.each([
  "-exec cp -t saved {} + -delete",
  "-exec cp -t saved {} + , -type f -delete",
  "-execdir cp -t ../saved {} + -delete",
  "-exec cp -t saved {} + -exec /bin/rm {} ';'",
  "-exec cp -t saved {} + -run rm ';'",
  "-exec cp -t saved {} + -delete -sort name",
  "-run-batch cp -t saved ';' -delete",
  "-run cp -t saved ';' -delete",
  "-run cp -t saved ';' -exec rm {} +",
])("a file that a command waits for is kept: %s", async (actions) => {
  const tree = await makeTree({ "d/f": "only", saved: {} });
  expect(await tree.shell(`tsfind d -type f ${actions}`)).toFail("may not have run on it yet");
  expect([tree.read("d/f"), tree.read("saved/f")]).toEqual(["only", "only"]);
});

test.each([
  ["-exec echo {} + -delete", ["d/f"]],
  ["-name other -exec cp -t saved {} + , -type f -delete", []],
  ["-exec cp -t saved {} ';' -delete", []],
])("a file that no command waits for goes: %s", async (actions, lines) => {
  const tree = await makeTree({ "d/f": "", saved: {} });
  expect(await tree.shell(`tsfind d -type f ${actions}`)).toPrint(lines);
  expect(await tree.list()).not.toContain("d/f");
});

test.each([
  "-run-batch cp -t saved ';' -run-batch size=2 rm ';'",
  "-exec cp -t saved {} + -run-batch size=2 rm ';'",
])("a batch of rm that fills first waits for the batch before it: %s", async (actions) => {
  const tree = await makeTree({ d: manyFiles(5), saved: {} });
  expect(await tree.shell(`tsfind d -type f ${actions} && ls d && ls saved | wc -l`)).toPrint(["5"]);
});

test.each(["-delete", "-exec rm {} ';'"])(
  "-sort does not let -links +1 %s take a file's last name",
  async (action) => {
    const tree = await makeTree({ a: "only", b: hardLink("a") });
    expect(await tree.shell(`tsfind -sort name -type f -links +1 ${action}`)).toFail("every name of a file");
    expect(await tree.list()).toEqual(["a", "b"]);
  },
);

test.each(["-links 1", "-links -2", "! -links +1"])(
  "-sort allows %s, which spares hard links",
  async (guard) => {
    const tree = await makeTree({ a: "only", b: hardLink("a"), c: "" });
    expect(await tree.shell(`tsfind -sort name -type f ${guard} -delete`)).toPrint([]);
    expect(await tree.list()).toEqual(["a", "b"]);
    expect(await tree.shell(`tsfind -sort name -type f ! ${guard} -delete`)).toFail("every name of a file");
  },
);

test.each([
  "-ignored -rmtree",
  "-ignored -prune -exec rm -rf {} +",
  "-ignored -prune -run rm --recursive ';'",
])("a repository inside an ignored folder is spared, as by git clean: %s", async (line) => {
  needs("git");
  const tree = await makeTree({ ".gitignore": "deps\nout\n", "deps/a/lib/work": "only", "out/a/x": "" });
  const result = await tree.shell(`git init -q; git init -q deps/a/lib; tsfind ${line}`);
  expect(result).toFail("would take the repository './deps/a/lib/.git'");
  expect(tree.read("deps/a/lib/work")).toBe("only");
  expect(await tree.list()).not.toContain("out");
});

test.each([
  "tsfind -type f -exec no-such-program {} + -exec rm {} +",
  "tsfind -type f -exec sh -c 'kill $$' {} + -execdir rm {} +",
  "tsfd -X no-such-program ';' -X rm",
])("a batch of rm does not follow one that gave no answer: %s", async (line) => {
  const tree = await makeTree({ a: "" });
  expect(await tree.shell(line)).toFail("'rm': not run, since the command before it did not finish");
  expect(await tree.list()).toEqual(["a"]);
});

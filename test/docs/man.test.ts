import { join, relative } from "node:path";
import { expect, test } from "vitest";
import { shareFolder } from "../../scripts/manual/write.mjs";
import { commands, manifest, root } from "../../scripts/package.mjs";
import { makeTree, needs } from "../support/index.ts";

const squeezed = (text: string) => text.replace(/\s/g, "");

test.for(commands)("man %s renders with no warning, and holds all that --help does", async (name) => {
  needs("man");
  const tree = await makeTree({}, { env: { MANPATH: join(shareFolder, "man"), MANWIDTH: "80" } });
  const page = await tree.run("man", ["--warnings=w", name]);
  expect(page).toMatchObject({ status: 0, stderr: "" });
  const { lines } = await tree.run(name, ["--help"]);
  const phrases = lines
    .flatMap((line) => line.replace(/^Usage:|^Examples:|:$/, "").split("  # "))
    .map(squeezed);
  expect(phrases.length).toBeGreaterThan(20);
  expect(phrases.filter((phrase) => !squeezed(page.stdout).includes(phrase))).toEqual([]);
  expect(lines.filter((line) => line.length > 80)).toEqual([]);
});

test("package.json names each page, for npm to link", () => {
  expect(manifest.man).toEqual(commands.map((name) => relative(root, `${shareFolder}/man/man1/${name}.1`)));
});

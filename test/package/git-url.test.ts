// An install from a git URL builds the package, with or without a C compiler.
import { expect, test } from "vitest";
import { needs } from "../support/index.ts";
import {
  BEST_BACK_END,
  copyOfProject,
  expectCommandsToRun,
  install,
  NO_COMPILER,
  TIMEOUT,
} from "./installing.ts";

test.each([
  ["with a compiler", {}, BEST_BACK_END],
  ["with no compiler", NO_COMPILER, "portable"],
])("the commands run %s", { timeout: TIMEOUT }, async (_, env, backEnd) => {
  needs("git");
  const copy = await copyOfProject(["dist", "test"]);
  const commit = "git -c user.name=test -c user.email=test@example.com commit -qm snapshot";
  expect(await copy.shell(`git init -qb main && git add -A && ${commit}`)).toPrint([]);
  await expectCommandsToRun(await install("npm", `git+file://${copy.root}`, env), backEnd);
});

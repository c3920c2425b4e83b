import { execFileSync } from "node:child_process";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { root } from "../../scripts/package.mjs";
import { makeStage, removeScratch } from "./stage.ts";

declare module "vitest" {
  interface ProvidedContext {
    stage: string;
  }
}

function build() {
  execFileSync(process.execPath, [join(root, "scripts/build.mjs")], { stdio: "inherit" });
}

export default function setup(project: TestProject) {
  // Expected modes do not depend on who runs the tests. The workers inherit this.
  process.umask(0o022);
  // scripts/test-wine has built it already, in a fraction of the time.
  if (!process.env.TSFIND_TEST_WINE) build();
  project.onTestsRerun(build);
  const stage = makeStage();
  project.provide("stage", stage);
  return () => removeScratch(stage);
}

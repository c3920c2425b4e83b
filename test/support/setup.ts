// Runs before each test file.

import { beforeEach, expect } from "vitest";
import { matchers } from "./matchers.ts";
import { skipIfListed } from "./other-systems.ts";
import { current } from "./running-test.ts";

expect.extend(matchers);

beforeEach((context) => {
  if (context.task.concurrent) return;
  current.test = context;
  context.onTestFinished(() => {
    current.test = undefined;
  });
  skipIfListed(context);
});

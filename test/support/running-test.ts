import type { TestContext } from "vitest";

/** The running test. There is none in `beforeAll`, nor among concurrent tests. */
export const current: { test?: TestContext } = {};

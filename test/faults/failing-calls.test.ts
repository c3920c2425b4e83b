// Each kind of call that a command makes is made to fail. TSFIND_ROUNDS says at how many of its calls:
// with more rounds than calls, at every one.
import { describe, expect, test } from "vitest";
import { propertyOptions } from "../support/index.ts";
import { callsToStrike, NO_FAULT } from "./inject.ts";
import { attempt, expectSameWork, expectSound, SCENARIOS } from "./scenarios.ts";

const ERRORS = ["EIO", "ENOMEM", "EMFILE", "ESTALE"];
const HARMLESS = [
  { kind: "open,list,stat,volume,link,access,remove,read,write", effect: "EINTR", step: 2 },
  { kind: "list,read,write", effect: "short", step: 1 },
  { kind: "list", effect: "untyped", step: 1 },
];

describe.each(Object.entries(SCENARIOS))("%s", (name, scenario) => {
  const place = Object.keys(SCENARIOS).indexOf(name);

  test("a failed call is reported, or made up for", async () => {
    const { seed, numRuns } = propertyOptions(1);
    const clean = await attempt(scenario, NO_FAULT);
    expect(clean.work).not.toEqual([]);
    expectSameWork(clean, clean);
    let struck = 0;
    for (const kind of new Set(clean.result.calls)) {
      const count = clean.result.calls.filter((call) => call === kind).length;
      for (const [round, first] of callsToStrike(count, numRuns, seed + place).entries()) {
        // In turn, so that between them the scenarios bring every error to every kind of call.
        const turn = seed + place + round;
        const fault = { kind, effect: ERRORS[turn % ERRORS.length], first, step: turn % 3 === 0 ? 1 : 0 };
        const faulty = await attempt(scenario, fault, clean.tree);
        expectSound(faulty, clean);
        struck += faulty.result.struck;
      }
    }
    expect(struck).toBeGreaterThan(0);
  });

  test("interrupted calls, short reads and writes, and entries of unknown type change nothing", async () => {
    const clean = await attempt(scenario, NO_FAULT);
    for (const fault of HARMLESS) {
      const faulty = await attempt(scenario, fault, clean.tree);
      expect(faulty.result.struck).toBeGreaterThan(0);
      expectSameWork(faulty, clean);
    }
  });
});

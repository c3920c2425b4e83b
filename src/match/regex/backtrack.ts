// A DFA cannot match back-references, so a pattern that has them is matched by backtracking, with a step limit.
import type { Bytes } from "../../system/bytes.ts";
import { InputError } from "../../system/errors.ts";
import { decode } from "../characters.ts";
import { type Regex, Side } from "./ast.ts";
import { compileProgram, type Instruction, sideOf } from "./program.ts";

/** Steps allowed for one text. */
const MAX_STEPS = 1_000_000;

/** Recording visited states stops empty loops and repeated work. It is slow, so it starts after this many steps. */
const STEPS_BEFORE_MEMOIZING = 5_000;

interface Thread {
  index: number;
  at: number;
  slots: readonly number[];
}

/** The matcher throws InputError when a text takes more than MAX_STEPS. */
export function backtracker(regex: Regex): (text: Bytes) => boolean {
  const { instructions, start } = compileProgram(regex.root, "forward");
  return (text) => {
    const codes = decode(text, regex.unicode);
    const sideAt = (at: number): number => (codes[at] === undefined ? Side.edge : sideOf(codes[at], regex));
    const pending: Thread[] = [{ index: start, at: 0, slots: [] }];
    const visited = new Set<string>();
    let steps = 0;
    for (let thread = pending.pop(); thread !== undefined; thread = pending.pop()) {
      if (++steps > MAX_STEPS) {
        throw new InputError(
          `the regular expression's back-references need over ${MAX_STEPS} steps for one path`,
        );
      }
      const { index, at, slots } = thread;
      const instruction = instructions[index] as Instruction;
      switch (instruction.op) {
        case "accept":
          return true;
        case "end":
          if (at === codes.length) return true;
          break;
        case "byte":
        case "character":
          if (at < codes.length && instruction.test(codes[at] as number)) {
            pending.push({ index: instruction.next, at: at + 1, slots });
          }
          break;
        case "assert":
          if (instruction.holds(sideAt(at - 1), sideAt(at)))
            pending.push({ index: instruction.next, at, slots });
          break;
        case "fork":
          if (steps > STEPS_BEFORE_MEMOIZING) {
            const key = `${index} ${at} ${slots}`;
            if (visited.has(key)) break;
            visited.add(key);
          }
          pending.push({ index: instruction.other, at, slots }, { index: instruction.next, at, slots });
          break;
        case "save": {
          const saved = slots.slice();
          saved[instruction.slot] = at;
          pending.push({ index: instruction.next, at, slots: saved });
          break;
        }
        case "reference": {
          const { fold } = instruction;
          const from = slots[instruction.index * 2] as number;
          const to = slots[instruction.index * 2 + 1];
          if (to === undefined || at + to - from > codes.length) break;
          let same = 0;
          while (from + same < to && fold(codes[from + same] as number) === fold(codes[at + same] as number))
            same++;
          steps += same >> 4;
          if (from + same === to) pending.push({ index: instruction.next, at: at + same, slots });
          break;
        }
      }
    }
    return false;
  };
}

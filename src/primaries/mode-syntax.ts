// A mode as chmod reads it, applied to a file that has no bits set.
//
//   mode   = octal | clause ("," clause)*
//   clause = [ugoa]* action+
//   action = [-+=] ([rwxXst]* | [ugo] | octal)
//
// An octal number after an operator is GNU's: it ends its clause, and the clause names nobody.

import type { Bytes } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { quote } from "../system/quote.ts";

/** The bits that a mode stands for. `X` makes them depend on the type of the file. */
export interface Mode {
  readonly file: number;
  readonly directory: number;
}

interface Action {
  /** The bits that belong to the users named, or 0 when the clause names nobody. */
  readonly who: number;
  readonly operator: string;
  readonly operand: string;
}

const ALL = 0o7777;
const SET_ID = 0o6000;
const EXECUTE = 0o111;
const WHO: Readonly<Record<string, number>> = { u: 0o4700, g: 0o2070, o: 0o1007, a: ALL };
const PERMISSIONS: Readonly<Record<string, number>> = {
  r: 0o444,
  w: 0o222,
  x: EXECUTE,
  s: SET_ID,
  t: 0o1000,
};
const COPY_SHIFT: Readonly<Record<string, number>> = { u: 6, g: 3, o: 0 };
const OCTAL = /^[0-7]+$/;

/** As in chmod, a clause that names nobody (`+w`) leaves out the bits of `umask`. */
export function parseMode(text: Bytes, umask = 0): Mode {
  const clauses = OCTAL.test(text) ? [`=${text}`] : text.split(",");
  const actions = clauses.flatMap((clause) => parseClause(clause) ?? refuse(text));
  return {
    file: actions.reduce((bits, action) => apply(bits, action, umask, false), 0),
    directory: actions.reduce((bits, action) => apply(bits, action, umask, true), 0),
  };
}

function refuse(text: Bytes): never {
  throw new InputError(`invalid mode ${quote(text)}; write octal up to 7777 (644) or symbols (u=rw,go=r)`);
}

function parseClause(clause: string): Action[] | undefined {
  const users = /^[ugoa]*(?=[-+=])/.exec(clause)?.[0];
  if (users === undefined) return undefined;
  const who = union(users, WHO);
  const parts = clause.slice(users.length).split(/(?=[-+=])/);
  const actions: Action[] = [];
  for (const [index, part] of parts.entries()) {
    const operand = part.slice(1);
    const octal = OCTAL.test(operand);
    const valid = octal
      ? who === 0 && index === parts.length - 1 && Number.parseInt(operand, 8) <= ALL
      : /^(?:[rwxXst]*|[ugo])$/.test(operand);
    if (!valid) return undefined;
    actions.push({ who: octal ? ALL : who, operator: part.charAt(0), operand });
  }
  return actions;
}

function union(letters: string, table: Readonly<Record<string, number>>): number {
  let bits = 0;
  for (const letter of letters) bits |= table[letter] ?? 0;
  return bits;
}

function operandBits(operand: string, current: number, isDirectory: boolean): number {
  if (OCTAL.test(operand)) return Number.parseInt(operand, 8);
  const shift = COPY_SHIFT[operand];
  if (shift !== undefined) return ((current >> shift) & 7) * EXECUTE;
  const searchable = operand.includes("X") && (isDirectory || (current & EXECUTE) !== 0);
  return union(operand, PERMISSIONS) | (searchable ? EXECUTE : 0);
}

function apply(
  current: number,
  { who, operator, operand }: Action,
  umask: number,
  isDirectory: boolean,
): number {
  const bits = operandBits(operand, current, isDirectory) & (who || ~umask);
  if (operator === "+") return current | bits;
  if (operator === "-") return current & ~bits;
  // As with GNU chmod, a symbolic `=` does not take the set-ID bits off a directory.
  const kept = isDirectory && !OCTAL.test(operand) ? SET_ID : 0;
  return (current & (~(who || ALL) | kept)) | bits;
}

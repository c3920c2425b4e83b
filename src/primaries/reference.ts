import { asSystemError, InputError } from "../system/errors.ts";
import { quote } from "../system/quote.ts";
import type { Stat } from "../system/stat.ts";
import { statOrLink } from "../system/stat-or-link.ts";
import { WORKING_DIRECTORY } from "../system/system.ts";
import type { Operands } from "./operands.ts";

/** The metadata of a file named as an operand. Under -H and -L a link stands for its target, if it has one. */
export function takeReferenceFile(args: Operands): Stat {
  const path = args.take("a file to compare with");
  const { system } = args.parseContext;
  try {
    return statOrLink(system, WORKING_DIRECTORY, path, args.settings.follow !== "never");
  } catch (error) {
    throw new InputError(`${quote(path)}: ${asSystemError(error).message}`);
  }
}

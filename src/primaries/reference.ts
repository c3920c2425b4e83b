import { asSystemError, InputError, isMissing } from "../system/errors.ts";
import { quote } from "../system/quote.ts";
import type { Stat } from "../system/stat.ts";
import { WORKING_FOLDER } from "../system/system.ts";
import type { Operands } from "./operands.ts";

/** The metadata of a file named as an operand. Under -H and -L a link stands for its target, if it has one. */
export function takeReferenceFile(args: Operands): Stat {
  const path = args.take("a file to compare with");
  const { system } = args.surroundings;
  try {
    try {
      return system.stat(WORKING_FOLDER, path, args.settings.follow !== "never");
    } catch (error) {
      if (!isMissing(asSystemError(error))) throw error;
      return system.stat(WORKING_FOLDER, path, false);
    }
  } catch (error) {
    throw new InputError(`${quote(path)}: ${asSystemError(error).message}`);
  }
}

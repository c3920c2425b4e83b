import type { Bytes } from "../system/bytes.ts";
import type { Words } from "../system/processes.ts";
import { shellQuote } from "../system/quote.ts";

/** At the start of a command a shell reads these as an assignment, a job or its own grammar. */
const NOT_A_PROGRAM =
  /=|^%|^(case|coproc|do|done|elif|else|end|esac|fi|for|foreach|function|if|in|nocorrect|repeat|select|then|time|until|while)$/;

function quoteProgram(program: Bytes): string {
  const quoted = shellQuote(program);
  return quoted === program && NOT_A_PROGRAM.test(program) ? `'${program}'` : quoted;
}

/** One line that makes a shell run this command, in `folder` if one is given. */
export function shellLine(words: Words, folder?: Bytes): Bytes {
  const command = words.map((word, index) => (index === 0 ? quoteProgram(word) : shellQuote(word))).join(" ");
  if (folder === undefined) return `${command}\n` as Bytes;
  // With "./" cd takes no option and does not search CDPATH; with -P it reads ".." as the kernel does.
  const target = /^(\/|\.\.?(\/|$))/.test(folder) ? folder : (`./${folder}` as Bytes);
  return `(cd -P ${shellQuote(target)} && ${command})\n` as Bytes;
}

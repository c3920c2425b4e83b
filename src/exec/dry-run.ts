// Commands as text that any POSIX shell runs, and that is safe to show on a terminal.

import type { Bytes } from "../system/bytes.ts";
import { hasTop } from "../system/paths.ts";
import type { Words } from "../system/processes.ts";
import { escapeControls, octalEscape, shellQuote } from "../system/quote.ts";

/** At the start of a command a shell reads these as an assignment, a job or its own grammar. */
const NOT_A_PROGRAM =
  /=|^%|^(case|coproc|do|done|elif|else|end|esac|fi|for|foreach|function|if|in|nocorrect|repeat|select|then|time|until|while)$/;

/** Built-ins that would change the shell, or run a name as code, where the search looks for a program. */
const BUILT_IN =
  /^(\.|:|(un)?alias|bg|break|builtin|cd|chdir|command|compgen|continue|declare|enable|eval|exec|exit|export|fc|fg|getopts|hash|let|local|logout|mapfile|popd|pushd|read|readarray|readonly|return|set|shift|shopt|source|trap|typeset|ulimit|umask|unset|wait)$/;

const FORMAT_ESCAPES: Readonly<Record<string, string>> = {
  "\n": "\\n",
  "\t": "\\t",
  "\\": "\\\\",
  "%": "%%",
};

/** A command that prints these bytes. They go in printf's format, since no argument can hold a NUL. */
export function printfCommand(data: string): Bytes {
  const format = data.replace(/^-|[%\\']|[^ -~]/g, (byte) => FORMAT_ESCAPES[byte] ?? octalEscape(byte));
  return `printf '${format}'` as Bytes;
}

/** dash has no `$'...'`, so printf writes the bytes. `$(...)` drops final newlines, which are quoted instead. */
export function shellWord(word: Bytes): Bytes {
  if (escapeControls(word) === word) return shellQuote(word);
  let end = word.length;
  while (word[end - 1] === "\n") end--;
  const newlines = end < word.length ? `'${word.slice(end)}'` : "";
  return `"$(${printfCommand(word.slice(0, end))})"${newlines}` as Bytes;
}

function programWord([program, ...operands]: Words): string {
  const quoted = shellWord(program as Bytes);
  // dash's echo reads backslashes as escapes. bash's printf and test evaluate the name after -v.
  const differs =
    program === "echo"
      ? operands.some((word) => word.includes("\\"))
      : /^(printf|test|\[)$/.test(program as Bytes) && operands.includes("-v" as Bytes);
  if (differs || BUILT_IN.test(quoted)) return `env ${quoted}`;
  return quoted === program && NOT_A_PROGRAM.test(quoted) ? `'${quoted}'` : quoted;
}

/** Makes a shell run `command` in `directory`, and stay where it is. */
export function inDirectory(directory: Bytes, command: Bytes): Bytes {
  // With "./" cd takes no option and does not search CDPATH; with -P it reads ".." as the kernel does.
  const target =
    hasTop(directory) || /^\.\.?(\/|$)/.test(directory) ? directory : (`./${directory}` as Bytes);
  return `(cd -P ${shellWord(target)} && ${command})` as Bytes;
}

export function shellCommand(words: Words, directory?: Bytes): Bytes {
  const command = [programWord(words), ...words.slice(1).map(shellWord)].join(" ") as Bytes;
  return directory === undefined ? command : inDirectory(directory, command);
}

export function shellLine(words: Words, directory?: Bytes): Bytes {
  return `${shellCommand(words, directory)}\n` as Bytes;
}

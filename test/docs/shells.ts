// Asks real shells what they would complete, with the files that the build wrote.
import { shareFolder } from "../../scripts/manual/write.mjs";
import type { Tree } from "../support/index.ts";

/** What each line has become after one Tab. */
type Completer = (tree: Tree, lines: string[]) => Promise<string[]>;

const env = { SHARE: shareFolder, TERM: "xterm" };

// Types each line and a Tab into an interactive shell, then Ctrl-T, which the set-up binds to record the line.
const TYPIST = `
  zmodload zsh/zpty
  zpty shell $1
  zpty -w shell "$2; echo rea''dy"
  zpty -r shell screen '*ready*'
  for line in "\${@[3,-1]}"; do
    zpty -wn shell "$line"$'\\t\\C-t'
    zpty -r shell screen '*recorded*'
  done
  zpty -d shell
  cat ~/lines`;

function typingInto(shell: string, setUp: string): Completer {
  return async (tree, lines) => {
    const result = await tree.run("zsh", ["-fc", TYPIST, "typist", shell, "eval $SET_UP", ...lines], {
      env: { ...env, SET_UP: setUp },
    });
    return result.lines.map((line) => line.trimEnd());
  };
}

const bash = typingInto(
  "bash --norc -i",
  `for file in "$SHARE"/bash-completion/completions/*; do source "$file"; done;
   record() { printf '%s\\n' "$READLINE_LINE" >> ~/lines; READLINE_LINE=; echo recorded; };
   bind -x '"\\C-t": record'`,
);

const zsh = typingInto(
  "zsh -fi",
  `fpath=($SHARE/zsh/site-functions $fpath); autoload compinit; compinit -uD;
   record() { print -r -- $BUFFER >> ~/lines; BUFFER=; echo recorded; };
   zle -N record; bindkey -e; bindkey '^T' record`,
);

/** fish lists its candidates when asked. It would take the only one that starts with what was typed. */
const fish: Completer = async (tree, lines) => {
  const script = `set -p fish_complete_path $SHARE/fish/vendor_completions.d
    for line in $argv; complete --escape -C $line | string split -f1 \\t | string join \\t; or true; echo END; end`;
  const { stdout, stderr } = await tree.run("fish", ["-c", script, ...lines], { env });
  if (stderr !== "") throw new Error(stderr);
  const answers = stdout.split("END\n");
  return lines.map((line, index) => {
    const start = line.lastIndexOf(" ") + 1;
    const fitting = answers[index]
      .split(/[\t\n]/)
      .filter((word) => word !== "" && word.startsWith(line.slice(start)));
    return fitting.length === 1 ? line.slice(0, start) + fitting[0] : line.trimEnd();
  });
};

/** Takes the only candidate, if there is one, without the "./" that PowerShell puts before a name. */
export const powerShell: Completer = async (tree, lines) => {
  const script = `Get-ChildItem $env:SHARE/powershell | ForEach-Object { . $_ }
    foreach ($line in $env:LINES_TYPED -split "\\n") {
      $found = TabExpansion2 $line $line.Length
      if ($found.CompletionMatches.Count -ne 1) { $line; continue }
      $line.Substring(0, $found.ReplacementIndex) + $found.CompletionMatches[0].CompletionText
    }`;
  const variables = {
    ...env,
    LINES_TYPED: lines.join("\n"),
    POWERSHELL_TELEMETRY_OPTOUT: "1",
    POWERSHELL_UPDATECHECK: "Off",
    DOTNET_SYSTEM_GLOBALIZATION_INVARIANT: "1",
  };
  const result = await tree.run("pwsh", ["-NoProfile", "-Command", script], { env: variables });
  if (result.stderr !== "") throw new Error(result.stderr);
  return result.lines.map((line) => line.replace("./", "").trimEnd());
};

export const COMPLETERS = { bash, zsh, fish };

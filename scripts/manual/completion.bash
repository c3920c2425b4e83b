# Completion for @NAME@, in bash 4 or later. It needs no other package.

# Sets `pending` to the kinds of an option's operands.
_@NAME@_operands() {
  case $1 in
    @OPERANDS@
    *) pending=() ;;
  esac
}

# Sets `words` to the arguments so far, unquoted. Bash splits them at = and :, so join those again.
_@NAME@_words() {
  local line=${COMP_LINE:0:COMP_POINT} index piece
  for ((index = 0; index <= COMP_CWORD; index++)); do
    [[ $index == 0 || $line == [[:space:]]* ]] && words+=("")
    line=${line#"${line%%[![:space:]]*}"}
    piece=${line:0:${#COMP_WORDS[index]}}
    line=${line:${#piece}}
    words[${#words[@]} - 1]+=${piece//[\\\'\"]/}
  done
}

_@NAME@() {
  local style=@STYLE@ plain=@FIRST@ words=() pending=() word previous= program= ended= at
  _@NAME@_words
  local current=${words[${#words[@]} - 1]}

  for word in "${words[@]:1:${#words[@]}-2}"; do
    if [[ ${pending[0]-} == command ]]; then
      [[ $word == *=* ]] || program=1
      if [[ $word == ';' || "$style $previous $word" == 'find {} +' || "$style $previous $word" == 'find <> +' ]]; then
        pending=() program=
      fi
    elif ((${#pending[@]})); then
      pending=("${pending[@]:1}")
    elif [[ $ended || $word != -?* ]]; then
      plain=@LATER@
    elif [[ $style == getopt && $word == -- ]]; then
      ended=1
    elif [[ $style == getopt && $word != --* ]]; then
      # In a cluster, the first letter that takes a value takes the rest of the word.
      for ((at = 1; at < ${#word} && ${#pending[@]} == 0; at++)); do _@NAME@_operands "-${word:at:1}"; done
      ((at < ${#word})) && [[ ${pending[0]} != command ]] && pending=()
    elif [[ $word != *=* ]]; then
      _@NAME@_operands "$word"
    fi
    previous=$word
  done

  local kind=${pending[0]-} prefix= offered=() choices
  if [[ $kind ]]; then
    [[ $program ]] && kind=file
  elif [[ $ended || $current != -* ]]; then
    kind=$plain
  elif [[ $current == --*=* ]]; then
    prefix=${current%%=*}=
    _@NAME@_operands "$prefix"
    kind=${pending[0]-text}
  else
    kind=option
  fi
  [[ $kind == list:* && $current == *,* ]] && prefix=${current%,*},
  local typed=${current#"$prefix"}

  case $kind in
    # Readline quotes names better than a function can.
    file) compopt -o default ;;
    folder) compopt -o dirnames ;;
    user | group | command) mapfile -t offered < <(compgen -A "$kind" -- "$typed") ;;
    fstype) [[ -r /proc/mounts ]] && mapfile -t offered < <(cut -d ' ' -f 3 /proc/mounts) ;;
    words:* | list:*) choices=${kind#*:} && IFS=, read -ra offered <<<"$choices" ;;
    option) offered=(@OPTIONS@) ;;
  esac

  # Readline replaces only what follows the last =.
  COMPREPLY=()
  for word in "${offered[@]}"; do
    [[ $word == "$typed"* ]] && COMPREPLY+=("${prefix#*=}$word")
  done
  return 0
}

complete -F _@NAME@ @NAME@

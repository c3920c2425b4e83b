#compdef @NAME@

# Sets `pending` to the kinds of an option's operands.
_@NAME@_operands() {
  case $1 in
    @OPERANDS@
    *) pending=() ;;
  esac
}

_@NAME@() {
  local style=@STYLE@ plain=@FIRST@ word previous ended index at program
  local -a pending offered expl

  for ((index = 2; index < CURRENT; index++)); do
    word=${(Q)words[index]}
    if [[ $pending[1] == command ]]; then
      [[ -n $program || $word == *=* ]] || program=$index
      if [[ $word == ';' || "$style $previous $word" == 'find '('{}'|'<>')' +' ]]; then
        pending=() program=
      fi
    elif (($#pending)); then
      shift pending
    elif [[ -n $ended || $word != -?* ]]; then
      plain=@LATER@
    elif [[ $style == getopt && $word == -- ]]; then
      ended=1
    elif [[ $style == getopt && $word != --* ]]; then
      # In a cluster, the first letter that takes a value takes the rest of the word.
      for ((at = 2; at <= $#word && $#pending == 0; at++)); do _@NAME@_operands "-$word[at]"; done
      ((at <= $#word)) && [[ $pending[1] != command ]] && pending=()
    elif [[ $word != *=* ]]; then
      _@NAME@_operands "$word"
    fi
    previous=$word
  done

  local kind=$pending[1]
  if [[ -n $kind ]]; then
    :
  elif [[ -n $ended || $PREFIX != -* ]]; then
    kind=$plain
  elif [[ $PREFIX == --*=* ]]; then
    _@NAME@_operands "${PREFIX%%=*}="
    kind=${pending[1]:-text}
    compset -P 1 '*='
  else
    kind=option
  fi
  [[ $kind == list:* ]] && compset -P '*,'

  case $kind in
    text) _message -e values value ;;
    file) _files ;;
    folder) _files -/ ;;
    user) _users ;;
    group) _groups ;;
    fstype) _file_systems ;;
    words:* | list:*) _wanted values expl value compadd -- ${(s:,:)${kind#*:}} ;;
    command)
      # The command's own completion takes over.
      : ${program:=$CURRENT}
      words=("${(@)words[program,-1]}")
      ((CURRENT -= program - 1))
      _normal
      ;;
    option)
      offered=(@OPTIONS@)
      _describe -t options option offered
      ;;
  esac
}

_@NAME@ "$@"

# Completion for @NAME@, in fish 3.4 or later.

function __@NAME@_operands --description "Print the kinds of an option's operands"
    switch $argv[1]
    @OPERANDS@
    end
end

function __@NAME@_options
    printf '%s\t%s\n' @OPTIONS@
end

function __@NAME@_complete
    set -l style @STYLE@
    set -l plain @FIRST@
    set -l current "$(commandline -ct)"
    set -l pending
    set -l program
    set -l previous
    set -l ended

    for word in (commandline -opc)[2..]
        if test "$pending[1]" = command
            if set -q program[1]; or not string match -q -- '*=*' $word
                set -a program $word
            end
            if test "$word" = ';'; or contains -- "$style $previous $word" 'find {} +' 'find <> +'
                set pending
                set program
            end
        else if set -q pending[1]
            set -e pending[1]
        else if set -q ended[1]; or not string match -qr -- '^-.' $word
            set plain @LATER@
        else if test "$style $word" = 'getopt --'
            set ended 1
        else if test $style = getopt; and not string match -q -- '--*' $word
            # In a cluster, the first letter that takes a value takes the rest of the word.
            set -l letters (string split '' -- $word)[2..]
            while set -q letters[1]; and not set -q pending[1]
                set pending (__@NAME@_operands -$letters[1])
                set -e letters[1]
            end
            set -q letters[1]; and test "$pending[1]" != command; and set pending
        else if not string match -q -- '*=*' $word
            set pending (__@NAME@_operands $word)
        end
        set previous $word
    end

    set -l kind $pending[1]
    set -l prefix ''
    if set -q kind[1]
        string match -q 'list:*' $kind; and set prefix "$(string match -r -- '.*,' $current)"
    else if set -q ended[1]; or not string match -q -- '-*' $current
        set kind $plain
    else if string match -q -- '--*=*' $current
        set prefix (string match -r -- '^[^=]*=' $current)
        set kind (__@NAME@_operands $prefix)[1]
    else
        set kind option
    end
    set -l typed "$(string sub -s (math (string length -- $prefix) + 1) -- $current)"

    set -l offered
    switch "$kind"
        case file
            # For a command that it does not know, fish offers files.
            set offered (complete -C "__@NAME@_unknown $typed")
        case folder
            set offered (__fish_complete_directories $typed)
        case user
            set offered (__fish_complete_users)
        case group
            set offered (__fish_complete_groups)
        case fstype
            set offered (__fish_print_filesystems)
        case 'words:*' 'list:*'
            set offered (string replace -r '^\w+:' '' $kind | string split ,)
        case command
            # The command's own completion takes over.
            set offered (complete -C "$(string join ' ' -- (string escape -- $program) $typed)")
        case option
            set offered (__@NAME@_options)
    end
    string join \n -- $prefix$offered
end

complete -c @NAME@ -f -a '(__@NAME@_complete)'

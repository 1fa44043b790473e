# Bash completion for episweep. Commands and options are read from the program's own help.
# shellcheck shell=bash
_episweep() {
    local program=${1/#\~/$HOME} word=$2 previous=$3 words
    if ((COMP_CWORD == 1)); then
        words="--help --version $("$program" --help 2>/dev/null |
            sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')"
    elif [[ $previous == --solver ]]; then
        words="auto cvode"
    elif [[ $word == -* ]]; then
        words=$("$program" help "${COMP_WORDS[1]}" 2>/dev/null |
            sed -n '/^Options:/,/^$/s/^ \{2,6\}\(-., \)\{0,1\}\(--[a-z0-9-]*\).*/\2/p')
    fi
    mapfile -t COMPREPLY < <(compgen -W "${words-}" -- "$word")
}
complete -o default -F _episweep episweep

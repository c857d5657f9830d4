# Completion for bash, and for zsh after bashcompinit. Commands, flags and their choices come from the program's help.
_sone() {
  local program=$1 word=$2 previous=$3 help value words=
  if ((COMP_CWORD == 1)); then
    words="--help --version $("$program" --help | sed -n '/^Commands:/,$ s/^  \([a-z]*\) .*/\1/p')"
  else
    help=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null)
    value=$(awk -v flag="$previous" '/^  -/ && index("," $1 ",", "," flag ",") { print $2 }' <<<"$help")
    if [[ $value == *"|"* ]]; then
      words=${value//|/ }
    elif [[ $word == -* ]]; then
      words=$(awk '/^  -/ { gsub(",", " ", $1); print $1 }' <<<"$help")
    fi
  fi
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _sone sone

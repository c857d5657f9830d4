#!/bin/sh
# make_man_page.sh PROGRAM TEMPLATE OUTPUT: fills the template with the program's own help for each command.
set -eu
program=$1

describe_commands() {
  for command in $("$program" --help | sed -n '/^Commands:/,$ s/^  \([a-z]*\) .*/\1/p'); do
    "$program" "$command" --help | sed 's/\\/\\e/g; s/-/\\-/g' | awk -F '  +' '
      NR == 1    { purpose = $0 }
      /^Usage: / { print ".SS " substr($0, 8) "\n" purpose "." }
      /:$/       { print ".PP\n.I " $0 }
      /^  [^ ]/  { gsub(/,\\-/, ", \\-", $2); print ".TP\n.B " $2; if ($3 != "") print "\\&" $3 }
      /^   /     { print "\\&" $2 }'
  done
}

version=$("$program" --version | sed -n 1p)
describe_commands | sed -e "s/@VERSION@/${version#sone }/" -e '/@COMMANDS@/ { r /dev/stdin' -e 'd; }' "$2" >"$3"

# shellcheck shell=bash
# Everett works out the candidates. Where it has none, bash offers files.
_everett() {
  mapfile -t COMPREPLY < <("${1/#\~\//$HOME/}" complete "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
}
complete -o default -F _everett everett

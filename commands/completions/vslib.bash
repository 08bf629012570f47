# Completion of vslib for bash. In ~/.bashrc: source <(vslib completions bash)
_vslib() {
  local answer
  COMPREPLY=()
  while IFS= read -r answer; do
    COMPREPLY+=("$answer")
  done < <("${1/#\~/$HOME}" completions bash --line="${COMP_LINE:0:COMP_POINT}" --word="$2" 2>/dev/null </dev/null)
  if [[ ${COMPREPLY[0]-} == *[=/] ]]; then compopt -o nospace 2>/dev/null; fi
}
complete -F _vslib vslib

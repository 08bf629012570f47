#compdef vslib
# Completion of vslib for zsh. In ~/.zshrc, after compinit: source <(vslib completions zsh)
_vslib() {
  local line="${(j: :)words[1,CURRENT-1]} $QIPREFIX$PREFIX" answer text home
  local -a whole open
  for answer in ${(f)"$("${${(Q)words[1]}/#\~/$HOME}" completions zsh --line="$line" 2>/dev/null </dev/null)"}; do
    text=${answer%%$'\t'*}
    # zsh would escape the tilde.
    [[ $text == '~/'* ]] && text=${text#??} home=1
    [[ $text == *[=/] ]] && open+=("${text//(#m)[:\\]/\\$MATCH}:${answer#*$'\t'}") ||
      whole+=("${text//(#m)[:\\]/\\$MATCH}:${answer#*$'\t'}")
  done
  [[ -z $home ]] || compset -p 2
  whole=("${(@)whole%:}") open=("${(@)open%:}")
  _describe vslib whole -- open -S ''
}
if [[ ${funcstack[1]} == _vslib ]]; then _vslib "$@"; else compdef _vslib vslib; fi

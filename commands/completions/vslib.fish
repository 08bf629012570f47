# Completion of vslib for fish: vslib completions fish > ~/.config/fish/completions/vslib.fish
function __vslib_complete
    set -l program (string replace -r '^~' -- $HOME (commandline -opc)[1])
    set -l line (commandline -cp | string collect)
    command -q -- $program; and $program completions fish --line="$line" 2>/dev/null </dev/null
end
complete -c vslib -f -a '(__vslib_complete)'

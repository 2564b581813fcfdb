# Everett works out the candidates. Where it has none, fish offers files.
function __everett_candidates
    set -l words (commandline -opc)
    set -l current (commandline -ct)
    $words[1] complete $words[2..] "$current" 2>/dev/null
end
complete -c everett -n '__everett_candidates | string length -q' -f -a '(__everett_candidates)'

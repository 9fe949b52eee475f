# Completion of ebbwave's commands and options. Anything else completes as a file's name.
# shellcheck shell=bash
_ebbwave() {
    local word=${COMP_WORDS[COMP_CWORD]} choices=
    case ${COMP_WORDS[COMP_CWORD - 1]} in
    --sync) choices='auto stepped conservative optimistic mixed' ;;
    --simd) choices='auto scalar sse2 avx2 avx512 neon' ;;
    --balance) choices='on off cyclic' ;;
    --halo-depth) choices='auto' ;;
    --scaling) choices='both strong' ;;
    *)
        if [[ $word == -* ]]; then
            choices=$("${COMP_WORDS[0]}" --help | sed -n 's/^  \(-o, \)\?\(--[a-z-]*\).*/\2/p')
        elif [ "$COMP_CWORD" = 1 ]; then
            choices='init check run calibrate bench'
        fi
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _ebbwave ebbwave

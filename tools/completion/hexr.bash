# Completion of the hexr command for bash.

_hexr_options() {
    local shared='--colorspace --allow-partial --limit --threads --json --quiet --help --version'
    local batch='--frames --shard'
    local packing='--type --compression --effort --dwa-level --overflow --round --part --layer
        --channels --tile --mipmap --scanlines --flatten --attr --fix-nonfinite --crop
        --quality --to-colorspace --exposure --envmap --size --filter'
    local viewing='--view --display --ocio
        --curve --exposure --depth --hdr --quality --dither --size --background --window --part
        --layer --all-layers --range --alpha --filter'
    case $1 in
        convert) echo "--output --format $packing --split --verify --tolerance $batch --update $shared" ;;
        tonemap) echo "--output --format $viewing $batch --update $shared" ;;
        verify) echo "$packing --tolerance $batch $shared" ;;
        diff) echo "--output --tolerance $shared" ;;
        info) echo "--stats $batch $shared" ;;
        *) echo "$shared" ;;
    esac
}

# Prints what can be suggested for an option's value. Fails unless a value is due.
_hexr_values() {
    case $1 in
        --format) echo exr hdr pfm png jpg ktx2 dds ;;
        --type) echo auto half float keep ;;
        --compression) echo none rle zips zip piz pxr24 b44 b44a dwaa dwab htj2k256 htj2k32 lj2k zstd smallest keep ;;
        --effort) echo fast default small ;;
        --overflow) echo clamp inf float error ;;
        --round) echo nearest zero ;;
        --curve) echo neutral clamp reinhard aces agx false-color ;;
        --exposure | --range) echo auto ;;
        --alpha) echo auto keep ignore ;;
        --depth) echo 8 16 ;;
        --background) echo checker black white grey ;;
        --window) echo display data ;;
        --filter) echo area nearest triangle mitchell catmull-rom lanczos ;;
        --envmap) echo cube latlong ;;
        --crop) echo auto display ;;
        --to-colorspace) echo linear srgb acescg aces xyz lin_{p3d65,rec2020,adobergb}_scene ;;
        --colorspace) echo data linear srgb acescg aces xyz lin_{p3d65,rec2020,adobergb}_scene ;;
        --limit) echo {dimension,pixels,channels,parts,header_bytes,deep_samples,memory}= ;;
        --dwa-level | --size | --part | --layer | --channels | --tile | --attr | --tolerance) ;;
        --view | --display | --quality | --frames | --shard | --threads) ;;
        *) return 1 ;;
    esac
}

_hexr() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
    local commands='convert tonemap verify diff info' command='' word words
    # Readline splits --name=value into three words.
    if [[ $current == = ]]; then
        current=
    elif [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    COMPREPLY=()
    for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        [[ $word == -- ]] && return
        [[ -z $command && " $commands " == *" $word "* ]] && command=$word
    done

    if words=$(_hexr_values "$previous"); then
        compopt +o default 2>/dev/null
        [[ $previous == --limit ]] && compopt -o nospace 2>/dev/null
    elif [[ $current == -* ]]; then
        words=$(_hexr_options "$command")
    elif [[ -z $command ]]; then
        words=$commands
    fi
    # With no words, the default completion offers files.
    while IFS= read -r word; do
        COMPREPLY+=("$word")
    done < <(compgen -W "$words" -- "$current")
}

complete -o default -F _hexr hexr

#compdef hexr
# Completion of the hexr command for zsh.

local context state state_descr line
local -A opt_args
local -a shared batch output format update tolerance choosing packing viewing own

shared=(
  '--colorspace=[what the input is]:colour space:(data linear srgb acescg aces xyz lin_p3d65_scene lin_rec2020_scene lin_adobergb_scene)'
  '--allow-partial[read what an interrupted file lacks as zero]'
  '*--limit=[change a limit on inputs]:limit:compadd -S = dimension pixels channels parts header_bytes deep_samples memory'
  '--threads=[how many threads to use]:count: '
  '--json[print one JSON object per file]'
  '(-q --quiet)'{-q,--quiet}'[print only warnings and errors]'
  '(- *)'{-h,--help}'[print help]'
  '(- *)--version[print the version]'
)
batch=(
  '--frames=[the frames of a pattern]:ranges, such as 1-240: '
  '--shard=[do one share of the job]:K/N: '
)
output=('(-o --output)'{-o+,--output=}'[where to write]:output:_files')
format=('--format=[what to write where the output has no extension]:format:(exr hdr pfm png jpg ktx2 dds)')
update=('--update[skip outputs that are up to date]')
tolerance=('--tolerance=[the largest error that passes]:number: ')
choosing=(
  '--part=[only this part]:name or index: '
  '--layer=[only this layer]:name: '
  '--exposure=[brighten or darken]:stops:(auto)'
  '--size=[the longest side, an exact size, or a share]:N, WxH or P%: '
  '--filter=[for resizing and levels]:filter:(area nearest triangle mitchell catmull-rom lanczos)'
)
packing=(
  '--type=[how samples are stored]:type:(auto half float keep)'
  '--compression=[how chunks are compressed]:compression:(none rle zips zip piz pxr24 b44 b44a dwaa dwab htj2k256 htj2k32 lj2k zstd smallest keep)'
  '--effort=[trade time for size]:effort:(fast default small)'
  '--dwa-level=[larger is smaller and worse]:level: '
  '--overflow=[what becomes of values too large for half]:rule:(clamp inf float error)'
  '--round=[how float becomes half]:rule:(nearest zero)'
  '*--channels=[only these channels]:names between commas: '
  '--tile=[store square tiles]:pixels: '
  '--mipmap[add levels]'
  '--scanlines[store no tiles, and only the first level]'
  '--fix-nonfinite[fill NaN and infinity from their neighbours]'
  '--envmap=[make an environment map]:kind:(cube latlong)'
  '--crop=[what to keep]:X,Y,W,H:(auto display)'
  '--to-colorspace=[convert colours]:colour space:(linear srgb acescg aces xyz lin_p3d65_scene lin_rec2020_scene lin_adobergb_scene)'
  '--flatten[composite deep pixels into flat ones]'
  '*--attr=[set an attribute]:NAME=VALUE: '
)
viewing=(
  '--curve=[the tone curve]:curve:(neutral clamp reinhard aces agx false-color)'
  '--depth=[bits per sample]:bits:(8 16)'
  '--hdr[keep the highlights, as 16-bit PQ]'
  '--quality=[of lj2k or a JPEG; larger is larger and better]:quality: '
  '--range=[show any layer as data, from LOW to HIGH]:range:(auto)'
  '--alpha=[what becomes of alpha]:rule:(auto keep ignore)'
  '--view=[an OpenColorIO view, in place of the curve]:view: '
  '--display=[the OpenColorIO display]:display: '
  '--ocio=[the OpenColorIO config]:config:_files'
  '--dither[add fine noise against banding]'
  '--background=[what to composite over]:colour:(checker black white grey)'
  '--window=[which rectangle to show]:window:(display data)'
  '--all-layers[a contact sheet of every layer]'
)

_arguments -S $shared '1:command:((
  convert\:"pack images as OpenEXR" tonemap\:"make PNG or JPEG previews"
  verify\:"report what packing would do" diff\:"compare two images"
  info\:"show what a file holds"))' '*::argument:->arguments' && return

[[ $state == arguments ]] || return 1
case $words[1] in
  convert) own=($output $format $packing $choosing '--split[a plain file for each layer]' '--verify[check each file as it is written]' $tolerance $batch $update) ;;
  tonemap) own=($output $format $viewing $choosing $batch $update) ;;
  verify) own=($packing $choosing $tolerance $batch) ;;
  diff) own=($output $tolerance) ;;
  info) own=('--stats[add ranges, and NaN and infinity counts]' $batch) ;;
esac
_arguments -S $own $shared '*:image:_files'

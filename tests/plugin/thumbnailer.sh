#!/bin/sh
# Installs the GdkPixbuf plugin under a prefix, and makes a thumbnail as a file manager would.
# Usage: thumbnailer.sh CMAKE BUILD_FOLDER SAMPLE
set -eu
cmake=$1 build=$2 sample=$3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

fail() {
    echo "$1" >&2
    exit 1
}

DESTDIR="$work/stage" "$cmake" --install "$build" --component gdk-pixbuf --prefix "$work/final"
[ ! -e "$work/final" ] || fail "a staged install wrote outside DESTDIR"
[ "$(find "$work/stage" -type f | wc -l)" -eq 2 ] || fail "a staged install is not two files"

"$cmake" --install "$build" --component gdk-pixbuf --prefix "$work/prefix"
GDK_PIXBUF_MODULE_FILE=$(find "$work/prefix" -name loaders.cache)
export GDK_PIXBUF_MODULE_FILE
entry="$work/prefix/share/thumbnailers/hexr.thumbnailer"
grep -qx 'MimeType=image/x-exr;' "$entry" || fail "the entry does not claim image/x-exr"

thumbnail() {
    sh -c "$(sed -n "s|%s|128|; s|%u|'file://$1'|; s|%o|'$2'|; s|^Exec=||p" "$entry")"
}

cp "$sample" "$work/whole.exr"
thumbnail "$work/whole.exr" "$work/whole.png"
size=$(od -An -tu1 -j16 -N8 "$work/whole.png" | tr -s ' ')
[ "$size" = " 0 0 0 128 0 0 0 72" ] || fail "the thumbnail is not 128 x 72:$size"

head -c 50000 "$sample" >"$work/cut.exr"
if thumbnail "$work/cut.exr" "$work/cut.png" || [ -e "$work/cut.png" ]; then
    fail "a file that is cut off got a thumbnail"
fi

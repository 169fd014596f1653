/* EXIF: directories of 12-byte entries, each a tag, a type, a count and a value. */
#include "formats/decode/exif.h"

enum {
    TAG_INTEROPERABILITY_INDEX = 0x0001,
    TAG_ORIENTATION = 0x0112,
    TAG_EXIF_DIRECTORY = 0x8769,
    TAG_INTEROPERABILITY_DIRECTORY = 0xA005,
    TYPE_SHORT = 3
};

typedef struct tiff {
    hx_cursor bytes;
    bool big_endian;
} tiff;

static uint32_t take_number(const tiff *block, hx_cursor *cursor, size_t size)
{
    if (block->big_endian) {
        return size == 2 ? hx_take16_big(cursor) : hx_take32_big(cursor);
    }
    return size == 2 ? hx_take16(cursor) : hx_take32(cursor);
}

/* A tag's entry from its type on; no bytes if the directory lacks it. */
static hx_cursor find_entry(const tiff *block, uint32_t directory, uint32_t tag)
{
    hx_cursor entries = hx_cursor_after(block->bytes, directory > 0 ? directory : UINT64_MAX);
    for (uint32_t count = take_number(block, &entries, 2); count > 0 && !entries.overrun; count--) {
        if (take_number(block, &entries, 2) == tag) {
            return entries;
        }
        (void)hx_take(&entries, 10);
    }
    return hx_cursor_over(block->bytes.at, 0);
}

static uint32_t find_number(const tiff *block, uint32_t directory, uint32_t tag)
{
    hx_cursor entry = find_entry(block, directory, tag);
    const uint32_t type = take_number(block, &entry, 2);
    (void)hx_take32(&entry);
    return take_number(block, &entry, type == TYPE_SHORT ? 2 : 4);
}

hx_orientation hx_orientation_of(uint32_t code)
{
    static const hx_orientation orientations[] = {
        [2] = {.from_right = true},
        [3] = {.from_right = true, .from_bottom = true},
        [4] = {.from_bottom = true},
        [5] = {.columns = true},
        [6] = {.columns = true, .from_right = true},
        [7] = {.columns = true, .from_right = true, .from_bottom = true},
        [8] = {.columns = true, .from_bottom = true},
    };
    return orientations[code < HX_COUNT(orientations) ? code : 0];
}

hx_exif hx_exif_read(hx_cursor block)
{
    hx_cursor header = block;
    const tiff file = {.bytes = block, .big_endian = HX_TAKE_LITERAL(&header, "MM\0*")};
    if (!file.big_endian && !HX_TAKE_LITERAL(&header, "II*\0")) {
        return (hx_exif){0};
    }
    const uint32_t first = take_number(&file, &header, 4);
    const uint32_t code = find_number(&file, first, TAG_ORIENTATION);
    const uint32_t details = find_number(&file, first, TAG_EXIF_DIRECTORY);
    const uint32_t rules = find_number(&file, details, TAG_INTEROPERABILITY_DIRECTORY);
    hx_cursor index = hx_cursor_after(find_entry(&file, rules, TAG_INTEROPERABILITY_INDEX), 6);
    return (hx_exif){.orientation = hx_orientation_of(code),
                     .adobe_rgb = HX_TAKE_LITERAL(&index, "R03")};
}

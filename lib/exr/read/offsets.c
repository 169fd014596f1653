/* The offset tables: loading them, rebuilding them after an interrupted write,
 * and saying what is missing. */
#include "exr/read/reader.h"

#include "base/bytes.h"

#include <inttypes.h>
#include <stdlib.h>

/* Reads the leader at `offset`, and stores where its chunk ends: past the end of
 * the file if it is cut off. */
static hexr_status peek(hx_input *input, const hx_part_id *part, uint64_t offset, hx_leader *leader,
                        uint64_t *end, hexr_error *error)
{
    uint8_t bytes[HX_LARGEST_LEADER] = {0};
    *end = offset + hx_leader_size(part);
    if (*end <= hx_input_size(input)) {
        HX_TRY(hx_input_read(input, offset, bytes, hx_leader_size(part), error));
    }
    *leader = hx_leader_decode(part, bytes);
    *end = hx_add(*end, hx_add(leader->table_size, leader->data_size));
    return HEXR_OK;
}

/* Walks from chunk to chunk for as long as they make sense. */
static hexr_status rebuild(hexr_reader *reader, uint64_t offset, hexr_error *error)
{
    const hx_listing *listing = &reader->listing;
    const uint64_t size = hx_input_size(reader->input);
    uint64_t *starts = hx_scratch_take(&reader->scratch, listing->count, sizeof *starts, error);
    if (starts == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    for (uint32_t i = 0; i < listing->count; i++) {
        starts[i] = i > 0 ? starts[i - 1] + listing->parts[i - 1].chunk_count : 0;
    }
    while (offset + sizeof(uint32_t) <= size) {
        uint32_t number = 0;
        if (listing->multipart) {
            HX_TRY(hx_input_read(reader->input, offset, &number, sizeof number, error));
        }
        if (number >= listing->count || listing->parts[number].header == NULL) {
            break;
        }
        const hx_part_id part = {listing->parts[number].header, number, listing->multipart};
        hx_leader leader;
        hx_chunk chunk;
        uint64_t end = 0;
        HX_TRY(peek(reader->input, &part, offset, &leader, &end, error));
        if (end > size || !hx_leader_locate(&part, &leader, &chunk) ||
            hx_leader_check(&part, &leader, &chunk, NULL) != HEXR_OK) {
            break;
        }
        reader->offsets[starts[number] + chunk.index] = offset;
        offset = end;
    }
    return HEXR_OK;
}

static int compare_offsets(const void *left, const void *right)
{
    const uint64_t a = *(const uint64_t *)left;
    const uint64_t b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

static hexr_status sort_offsets(hexr_reader *reader, hexr_error *error)
{
    const size_t count = (size_t)reader->chunk_count;
    size_t ascending = 1;
    while (ascending < count && reader->offsets[ascending - 1] <= reader->offsets[ascending]) {
        ascending++;
    }
    if (ascending >= count) {
        reader->sorted = reader->offsets;
        return HEXR_OK;
    }
    reader->sorted = hx_alloc(&reader->context, count, sizeof(uint64_t), error);
    if (reader->sorted == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    memcpy(reader->sorted, reader->offsets, count * sizeof(uint64_t));
    qsort(reader->sorted, count, sizeof(uint64_t), compare_offsets);
    return HEXR_OK;
}

/* Whether the table, which is loaded, is that of one part whose rows follow it in order. */
static bool can_stream(const hexr_reader *reader, uint64_t count, uint64_t end)
{
    const hexr_header *header = reader->listing.parts[0].header;
    if (reader->listing.count > 1 || header == NULL || hx_is_tiled(&header->layout) ||
        header->layout.line_order != HEXR_LINES_INCREASING) {
        return false;
    }
    for (uint64_t i = 0; i < count; end = reader->offsets[i++] + 1) {
        if (reader->offsets[i] < end || reader->offsets[i] > INT64_MAX) {
            return false;
        }
    }
    return true;
}

hexr_status hx_read_offsets(hexr_reader *reader, hexr_error *error)
{
    const hx_listing *listing = &reader->listing;
    uint64_t count = 0;
    for (uint32_t i = 0; i < listing->count; i++) {
        count = hx_add(count, listing->parts[i].chunk_count);
    }
    const uint64_t end = hx_add(listing->end, hx_mul(count, sizeof(uint64_t)));
    HX_TRY(hx_input_extend(reader->input, end, error));
    if (end > hx_input_size(reader->input)) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "the file is cut off inside its table of %" PRIu64 " chunk offsets", count);
    }
    uint64_t *offsets = hx_alloc(&reader->context, count, sizeof *offsets, error);
    if (offsets == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    reader->offsets = offsets;
    HX_TRY(
        hx_input_read(reader->input, listing->end, offsets, (size_t)(end - listing->end), error));

    reader->streams = hx_input_has_more(reader->input) && can_stream(reader, count, end);
    HX_TRY(reader->streams ? HEXR_OK : hx_input_extend(reader->input, UINT64_MAX, error));
    const uint64_t size = hx_input_size(reader->input);
    bool whole = true;
    for (uint64_t i = 0; i < count && !reader->streams; i++) {
        if (offsets[i] < end || offsets[i] >= size) {
            offsets[i] = 0;
            whole = false;
        }
    }
    HX_TRY(whole ? HEXR_OK : rebuild(reader, end, error));
    reader->chunk_count = count;
    return sort_offsets(reader, error);
}

uint64_t hx_next_offset(const hexr_reader *reader, uint64_t offset)
{
    uint64_t low = 0;
    for (uint64_t high = reader->chunk_count; low < high;) {
        const uint64_t middle = low + (high - low) / 2;
        if (reader->sorted[middle] <= offset) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return HX_MIN(low < reader->chunk_count ? reader->sorted[low] : UINT64_MAX,
                  hx_input_size(reader->input));
}

/* A file can end inside its last chunk although every offset looks right. */
static bool is_present(hexr_reader *reader, const hx_read_part *part, uint64_t index)
{
    const uint64_t offset = part->offsets[index];
    if (reader->streams && (hx_input_has_more(reader->input) || index + 1 < reader->chunk_count)) {
        return hx_input_has_more(reader->input) ||
               part->offsets[index + 1] <= hx_input_size(reader->input);
    }
    if (offset == 0 || offset != reader->sorted[reader->chunk_count - 1]) {
        return offset != 0;
    }
    hx_leader leader;
    uint64_t end = 0;
    /* If this read fails, so will the chunk's, and that one can say why. */
    return peek(reader->input, &part->id, offset, &leader, &end, NULL) != HEXR_OK ||
           end <= hx_input_size(reader->input);
}

typedef struct gap_list {
    hexr_region *regions;
    size_t capacity, count;
    hexr_region last;
} gap_list;

/* Adds a run of chunks in one row of the grid, as a part of the run above if it is as wide. */
static void add_gap(gap_list *gaps, hexr_region gap)
{
    hexr_region *last = &gaps->last;
    if (gaps->count > 0 && last->part == gap.part && last->level_x == gap.level_x &&
        last->level_y == gap.level_y && last->box.x == gap.box.x &&
        last->box.width == gap.box.width && last->box.y + (int32_t)last->box.height == gap.box.y) {
        last->box.height += gap.box.height;
    } else {
        *last = gap;
        gaps->count++;
    }
    if (gaps->count <= gaps->capacity) {
        gaps->regions[gaps->count - 1] = *last;
    }
}

static void list_gaps(hexr_reader *reader, uint32_t number, gap_list *gaps)
{
    const hx_read_part *part = &reader->parts[number];
    const hexr_layout *layout = &part->id.header->layout;
    hx_level level = hx_first_level(layout);
    do {
        uint64_t index = level.first_chunk;
        for (uint32_t row = 0; row < level.rows; row++) {
            hexr_box run = {0};
            for (uint32_t column = 0; column < level.columns; column++) {
                const bool present = is_present(reader, part, index++);
                if (!present) {
                    const hexr_box box = hx_level_chunk(&level, column, row).box;
                    run = (hexr_box){run.width > 0 ? run.x : box.x, box.y, run.width + box.width,
                                     box.height};
                }
                if (run.width > 0 && (present || column + 1 == level.columns)) {
                    add_gap(gaps, (hexr_region){number, level.x, level.y, run});
                    run.width = 0;
                }
            }
        }
    } while (hx_next_level(layout, &level));
}

size_t hexr_reader_missing(hexr_reader *reader, hexr_region *regions, size_t capacity)
{
    gap_list gaps = {.regions = regions, .capacity = capacity};
    for (uint32_t i = 0; reader->input != NULL && i < reader->part_count; i++) {
        list_gaps(reader, i, &gaps);
    }
    return gaps.count;
}

static hexr_status fail_incomplete(const hx_read_part *part, const gap_list *gaps,
                                   hexr_error *error)
{
    const hexr_region *gap = gaps->regions;
    hx_error_set(error, HEXR_ERROR_INCOMPLETE,
                 "the file is incomplete: it lacks %srows %" PRId32 " to %" PRId32,
                 hx_is_tiled(&part->id.header->layout) ? "tiles in " : "", gap->box.y,
                 gap->box.y + (int32_t)gap->box.height - 1);
    if (gap->level_x > 0 || gap->level_y > 0) {
        hx_error_append(error, " of level (%" PRIu32 ", %" PRIu32 ")", gap->level_x, gap->level_y);
    }
    if (part->id.multipart) {
        hx_error_append(error, " of part \"%s\"", hexr_header_string(part->id.header, "name"));
    }
    if (gaps->count > 1) {
        hx_error_append(error, ", and more");
    }
    return HEXR_ERROR_INCOMPLETE;
}

hexr_status hexr_reader_check(hexr_reader *reader, uint32_t part, hexr_error *error)
{
    hx_read_part *found = NULL;
    HX_TRY(hx_reader_readable_part(reader, part, &found, error));
    if (reader->input == NULL) {
        return HEXR_OK;
    }
    hexr_region first = {0};
    gap_list gaps = {.regions = &first, .capacity = 1};
    list_gaps(reader, part, &gaps);
    if (gaps.count > 0) {
        return reader->allow_partial ? HEXR_OK : fail_incomplete(found, &gaps, error);
    }
    const hexr_header *header = found->id.header;
    const hexr_box *window = &header->layout.data_window;
    const uint64_t claimed = header->layout.deep ? hx_mul(hx_mul(window->width, window->height), 4)
                                                 : hx_raw_size(header, window);
    if (!hx_input_has_more(reader->input) &&
        claimed > hx_mul(hx_input_size(reader->input), found->codec->greatest_ratio)) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "a file of %" PRIu64 " bytes cannot hold the %" PRIu32 " x %" PRIu32
                       " pixels that its header claims",
                       hx_input_size(reader->input), window->width, window->height);
    }
    return HEXR_OK;
}

/* Decoding a chunk: its prefix, its codestream, and the components that are wanted. */
#include "codec/htj2k/htj2k.h"
#include "codec/htj2k/lossy.h"
#include "codec/htj2k/pyramid.h"
#include "codec/htj2k/rows/samples.h"

/* One component, or the three of the colour transform. */
typedef struct group {
    const hx_j2k_component *components;
    size_t count;
    hx_j2k_pyramid pyramids[3];
    hx_j2k_table tables[3]; /* where a component has one */
    bool old_form;
} group;

static hexr_status read_prefix(hx_scratch *scratch, hx_cursor *cursor, const hx_block *block,
                               hx_j2k_image *image, hexr_error *error)
{
    const size_t count = block->channel_count;
    hx_cursor map = hx_j2k_take_part(cursor, hx_j2k_take32(cursor));
    if (hx_j2k_take16(&map) != count || map.left < 2 * count) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "the JPEG 2000 prefix does not list the channels");
    }
    const hx_raw_plane *planes = hx_find_planes(scratch, block, error);
    hx_j2k_component *components = hx_scratch_take(scratch, count, sizeof *components, error);
    bool *seen = hx_scratch_take(scratch, count, sizeof *seen, error);
    if (planes == NULL || components == NULL || seen == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    memset(seen, 0, count * sizeof *seen);
    for (size_t c = 0; c < count; c++) {
        const size_t index = hx_j2k_take16(&map);
        if (index >= count || seen[index]) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                           "the JPEG 2000 prefix does not list each channel once");
        }
        seen[index] = true;
        components[c] = (hx_j2k_component){
            .index = index, .channel = &block->channels[index], .plane = &planes[index]};
    }
    *image = (hx_j2k_image){.components = components, .component_count = count};
    return HEXR_OK;
}

/* Without its lowest planes, an exact component would come out changed, and nobody would know. */
static hexr_status check_planes(const hx_j2k_component *component, hexr_error *error)
{
    for (size_t b = 0; b < hx_j2k_band_count(component) && !component->style.lossy; b++) {
        const hx_j2k_band *band = &component->bands[b];
        for (size_t i = 0; i < (size_t)band->columns * band->rows; i++) {
            if (band->segments[i].size > 0 && band->segments[i].planes != band->planes) {
                return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                               "channel \"%s\" is coded as lossless but lacks its lowest bits",
                               component->channel->name);
            }
        }
    }
    return HEXR_OK;
}

static float table_entry(const hx_j2k_component *component, size_t index)
{
    const uint8_t *entries = component->curve.entries;
    return hx_j2k_bits(component) == 16 ? (float)hx_swap16(hx_load16(entries + 2 * index))
                                        : (float)hx_swap32(hx_load32(entries + 4 * index));
}

static hexr_status read_table(hx_scratch *scratch, const hx_j2k_component *component,
                              hx_j2k_table *table, hexr_error *error)
{
    const hx_j2k_curve *curve = &component->curve;
    float *points = hx_scratch_take(scratch, curve->count, 2 * sizeof *points, error);
    if (points == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    *table = (hx_j2k_table){.bits = hx_j2k_bits(component),
                            .low = (float)((double)curve->low / UINT32_MAX),
                            .high = (float)((double)curve->high / UINT32_MAX),
                            .pieces = curve->count - 1,
                            .points = points};
    if (table->low == table->high) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "a JPEG 2000 curve has no width");
    }
    for (size_t i = 0; i < table->pieces; i++) {
        points[2 * i] = table_entry(component, i);
        points[2 * i + 1] = table_entry(component, i + 1) - points[2 * i];
    }
    return HEXR_OK;
}

static void store_lossy(const group *from, size_t c, const float *row, uint8_t *samples)
{
    const hx_j2k_component *component = &from->components[c];
    const size_t width = component->plane->width;
    const uint32_t bits = hx_j2k_bits(component);
    if (component->curve.type == HX_J2K_TABLE) {
        from->pyramids->kernels->apply(&from->tables[c], row, width, samples);
        return;
    }
    const uint32_t sign = 1U << (bits - 1);
    const uint32_t if_negative = component->curve.type != HX_J2K_NO_CURVE ? sign - 1 : 0;
    for (size_t x = 0; x < width; x++) {
        const int32_t number = hx_j2k_round(row[x] * (2 * (float)sign), bits);
        hx_j2k_put_sample(samples, x, bits, hx_j2k_order(number, if_negative, 0));
    }
    if (from->old_form && component->curve.type == HX_J2K_NO_CURVE) {
        hx_lj2k_expand_old_form(samples, width, bits);
    }
}

static uint8_t *samples_of(const group *from, size_t c, uint8_t *raw, uint32_t y)
{
    return raw + from->components[c].plane->rows[y];
}

static void store_row(const group *from, const hx_j2k_exact *row, uint8_t *raw, uint32_t y)
{
    const hx_j2k_pyramid *pyramids = from->pyramids;
    if (row->number != HX_J2K_REAL) {
        uint8_t *samples[3] = {NULL};
        for (size_t c = 0; c < from->count; c++) {
            samples[c] = samples_of(from, c, raw, y);
        }
        pyramids->kernels->store(row, samples);
    } else if (from->count < 3) {
        store_lossy(from, 0, row->rows[0], samples_of(from, 0, raw, y));
    } else {
        float *const colours[3] = {(void *)pyramids[0].spare, (void *)pyramids[1].spare,
                                   (void *)pyramids[2].spare};
        pyramids->kernels->unmix(
            colours, (const float *[]){row->rows[0], row->rows[1], row->rows[2]}, row->width);
        for (size_t c = 0; c < 3; c++) {
            store_lossy(from, c, colours[c], samples_of(from, c, raw, y));
        }
    }
}

static bool has_detail(const hx_j2k_component *component)
{
    for (size_t b = 1; b < hx_j2k_band_count(component); b++) {
        const hx_j2k_band *band = &component->bands[b];
        for (size_t i = 0; i < (size_t)band->columns * band->rows; i++) {
            if (band->segments[i].size > 0) {
                return true;
            }
        }
    }
    return false;
}

static hexr_status start_reading(hx_scratch *scratch, const hx_decode_job *job, hx_ht_lanes *lanes,
                                 const hx_j2k_component *component, hx_j2k_pyramid *pyramid,
                                 hexr_error *error)
{
    HX_TRY(hx_j2k_build_pyramid(scratch, component, hx_j2k_reading_needs, pyramid, error));
    pyramid->base = job->payload;
    pyramid->lanes = lanes;
    return HEXR_OK;
}

/* Fills in the samples if the components are flat, as alpha often is, and sets *flat. */
static hexr_status decode_flat(hx_scratch *scratch, const hx_decode_job *job, hx_ht_lanes *lanes,
                               const group *from, bool *flat, hexr_error *error)
{
    hx_j2k_exact pixel = hx_j2k_exact_row(from->components, from->count);
    const size_t size = hx_j2k_size_of(pixel.number);
    const size_t mark = hx_scratch_mark(scratch);
    uint8_t *samples[3] = {NULL};
    uint8_t *values = hx_scratch_take(scratch, 3, size, error);
    if (values == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    *flat = pixel.number != HX_J2K_REAL;
    for (size_t c = 0; c < from->count && *flat; c++) {
        *flat = !has_detail(&from->components[c]);
    }
    for (size_t c = 0; c < from->count && *flat; c++) {
        const hx_j2k_component smallest = hx_j2k_smallest(&from->components[c]);
        hx_j2k_pyramid pyramid;
        HX_TRY(start_reading(scratch, job, lanes, &smallest, &pyramid, error));
        pixel.rows[c] = values + c * size;
        samples[c] = job->raw + smallest.plane->rows[0];
        for (uint32_t y = 0; y < smallest.height && *flat; y++) {
            const uint8_t *row = hx_j2k_pull(&pyramid, y);
            *flat = !pyramid.damaged &&
                    hx_j2k_all_equal(row, smallest.width, size,
                                     y == 0 ? memcpy(pixel.rows[c], row, size) : pixel.rows[c]);
        }
    }
    pixel.width = 1;
    if (*flat) {
        hx_j2k_best()->store(&pixel, samples);
    }
    for (size_t c = 0; c < from->count && *flat; c++) {
        const hx_raw_plane *plane = from->components[c].plane;
        hx_j2k_repeat(samples[c], plane->width, plane->sample_size);
        for (size_t y = 1; y < plane->height; y++) {
            memcpy(job->raw + plane->rows[y], samples[c], hx_plane_row_bytes(plane));
        }
    }
    hx_scratch_rewind(scratch, mark);
    return HEXR_OK;
}

static hexr_status decode_group(hx_scratch *scratch, const hx_decode_job *job, hx_ht_lanes *lanes,
                                group *from, hexr_error *error)
{
    const hx_j2k_component *components = from->components;
    for (size_t c = 0; c < from->count; c++) {
        HX_TRY(check_planes(&components[c], error));
    }
    bool flat = false;
    HX_TRY(decode_flat(scratch, job, lanes, from, &flat, error));
    if (flat) {
        return HEXR_OK;
    }
    for (size_t c = 0; c < from->count; c++) {
        HX_TRY(start_reading(scratch, job, lanes, &components[c], &from->pyramids[c], error));
        if (components[c].curve.type == HX_J2K_TABLE) {
            HX_TRY(read_table(scratch, &components[c], &from->tables[c], error));
        }
    }
    hx_j2k_exact row = hx_j2k_exact_row(components, from->count);
    for (uint32_t y = 0; y < components->plane->height; y++) {
        for (size_t c = 0; c < from->count; c++) {
            row.rows[c] = hx_j2k_pull(&from->pyramids[c], y);
            if (from->pyramids[c].damaged) {
                return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                               "a JPEG 2000 block of channel \"%s\" is damaged",
                               components[c].channel->name);
            }
        }
        store_row(from, &row, job->raw, y);
    }
    return HEXR_OK;
}

static bool is_wanted(const hx_decode_job *job, const group *candidate)
{
    bool wanted = job->wanted == NULL;
    for (size_t c = 0; c < candidate->count && !wanted; c++) {
        wanted = job->wanted[candidate->components[c].index];
    }
    return wanted;
}

static hexr_status decode(hx_scratch *scratch, const hx_decode_job *job, bool lj2k,
                          hexr_error *error)
{
    hx_cursor cursor = hx_cursor_over(job->payload, job->payload_size);
    const uint32_t magic = hx_j2k_take16(&cursor);
    if (magic != HX_HTJ2K_MAGIC && !(lj2k && magic == HX_LJ2K_MAGIC)) {
        const bool zstd =
            lj2k && job->payload_size >= 8 && memcmp(job->payload, "zstd-exr", 8) == 0;
        return zstd ? HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                              "the chunk is a draft of ZSTD, under the number that LJ2K has now")
                    : HX_FAIL(error, HEXR_ERROR_CORRUPT, "the chunk has no JPEG 2000 prefix");
    }
    hx_j2k_image image;
    HX_TRY(read_prefix(scratch, &cursor, &job->block, &image, error));
    HX_TRY(hx_j2k_read_header(&cursor, &job->block.box, lj2k, &image, error));
    HX_TRY(hx_j2k_lay_out(scratch, &image, cursor.left, error));
    HX_TRY(hx_j2k_read_packets(scratch, &cursor, job->payload, &image, error));
    hx_ht_lanes *lanes = hx_scratch_take(scratch, 1, sizeof *lanes, error);
    if (lanes == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    const size_t mark = hx_scratch_mark(scratch);
    for (size_t c = 0; c < image.component_count; c += hx_j2k_group_size(&image, c)) {
        group next = {.components = &image.components[c],
                      .count = hx_j2k_group_size(&image, c),
                      .old_form = lj2k && magic == HX_HTJ2K_MAGIC};
        HX_TRY(is_wanted(job, &next) ? decode_group(scratch, job, lanes, &next, error) : HEXR_OK);
        hx_scratch_rewind(scratch, mark);
    }
    return HEXR_OK;
}

hexr_status hx_htj2k_decode(hx_scratch *scratch, const hx_decode_job *jobs, size_t count,
                            hexr_error *error)
{
    (void)count;
    return decode(scratch, jobs, false, error);
}

hexr_status hx_lj2k_decode(hx_scratch *scratch, const hx_decode_job *jobs, size_t count,
                           hexr_error *error)
{
    (void)count;
    return decode(scratch, jobs, true, error);
}

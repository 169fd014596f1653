/* Encoding a chunk, with the settings that every version of OpenEXR reads. */
#include "codec/htj2k/htj2k.h"
#include "codec/htj2k/lossy.h"
#include "codec/htj2k/pyramid.h"

enum { BANDS = 3 * HX_J2K_USUAL_LEVELS + 1, LONGEST_SAMPLING = 255 };

typedef struct encoder {
    const hx_encode_job *job;
    hx_j2k_image image;
    const hx_lj2k_curve *curve;            /* NULL if no component is lossy */
    uint8_t exact_ranges[2][2][1 + BANDS]; /* for 16 or 32 bits, without or with the transform */
    uint8_t lossy_ranges[HX_LJ2K_RANGES_SIZE];
    hx_j2k_output segments;
} encoder;

/* OpenEXR refuses a codestream in which a channel's rows do not divide the height. */
static bool is_expressible(const hx_block *block)
{
    for (size_t c = 0; c < block->channel_count; c++) {
        const hexr_channel *channel = &block->channels[c];
        if (channel->x_sampling > LONGEST_SAMPLING || channel->y_sampling > LONGEST_SAMPLING ||
            block->box.width % channel->x_sampling != 0 ||
            block->box.height % channel->y_sampling != 0) {
            return false;
        }
    }
    return block->channel_count <= HX_J2K_MOST_COMPONENTS;
}

/* Enough planes for any samples: OpenEXR goes by them to pick the width of its integers. */
static hx_j2k_ranges exact_ranges(encoder *state, uint32_t bits, bool mixed)
{
    uint8_t *bytes = state->exact_ranges[bits == 32][mixed];
    const uint32_t most = bits + mixed + 2;
    const uint32_t guard = most > 31 ? most - 30 : 1;
    bytes[0] = (uint8_t)(guard << 5);
    for (size_t i = 0; i < BANDS; i++) {
        const uint32_t planes = i == 0 || i >= BANDS - 3 ? most - 1 : most;
        bytes[1 + i] = (uint8_t)((planes + 1 - guard) << 3);
    }
    return (hx_j2k_ranges){bytes, 1 + BANDS};
}

static void add_component(encoder *state, const hx_raw_plane *planes, size_t index)
{
    hx_j2k_image *image = &state->image;
    const hexr_channel *channel = &state->job->block.channels[index];
    const bool mixed = image->mixed && image->component_count < 3;
    /* Blocks are as large as they may be, and no taller than the sub-bands of 32 lines. */
    const uint32_t block_y = image->height <= 32 ? 4 : 5;
    image->components[image->component_count++] = (hx_j2k_component){
        .index = index,
        .channel = channel,
        .plane = &planes[index],
        .width = planes[index].width,
        .height = planes[index].height,
        .style = {.levels = HX_J2K_USUAL_LEVELS, .block_x = 12 - block_y, .block_y = block_y},
        .ranges = exact_ranges(state, 8 * planes[index].sample_size, mixed),
        .curve.type = channel->type != HEXR_UINT ? HX_J2K_SIGN_MAGNITUDE : HX_J2K_NO_CURVE};
}

static hexr_status make_lossy(hx_scratch *scratch, encoder *state, hexr_error *error)
{
    hx_j2k_component *triple = state->image.components;
    state->curve = hx_lj2k_fit_curve(scratch, triple, state->job->raw, error);
    if (state->curve == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    const uint32_t quality = state->job->quality;
    hx_lj2k_choose_steps(state->curve, quality > 0 ? quality : HX_LJ2K_DEFAULT_QUALITY,
                         state->lossy_ranges);
    for (size_t c = 0; c < 3; c++) {
        triple[c].style.lossy = true;
        triple[c].ranges = (hx_j2k_ranges){state->lossy_ranges, sizeof state->lossy_ranges};
        triple[c].curve = hx_lj2k_describe_curve(state->curve);
    }
    return HEXR_OK;
}

static hexr_status plan_image(hx_scratch *scratch, encoder *state, bool lj2k, hexr_error *error)
{
    const hx_block *block = &state->job->block;
    const size_t count = block->channel_count;
    const hx_raw_plane *planes = hx_find_planes(scratch, block, error);
    hx_j2k_component *components = hx_scratch_take(scratch, count, sizeof *components, error);
    if (planes == NULL || components == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    bool subsampled = false;
    bool powers_of_two = true;
    for (size_t c = 0; c < count; c++) {
        const uint32_t area = block->channels[c].x_sampling * block->channels[c].y_sampling;
        subsampled |= area > 1;
        powers_of_two &= (area & (area - 1)) == 0;
    }
    size_t triple[3];
    const bool lossy =
        lj2k && hx_lj2k_find_triple(block->channels, count, state->job->exact, triple);
    const bool found = lossy || hx_j2k_find_triple(block->channels, count, triple);
    /* OpenEXR misreads the colour transform beside any subsampled channel, and the standard
     * allows the order that OpenEXR writes only for sampling by powers of two. */
    state->image = (hx_j2k_image){.width = block->box.width,
                                  .height = block->box.height,
                                  .components = components,
                                  .mixed = found && !subsampled,
                                  .order = powers_of_two ? 2 : 0};
    for (size_t c = 0; found && c < 3; c++) {
        add_component(state, planes, triple[c]);
    }
    for (size_t c = 0; c < count; c++) {
        if (!found || (c != triple[0] && c != triple[1] && c != triple[2])) {
            add_component(state, planes, c);
        }
    }
    HX_TRY(lossy ? make_lossy(scratch, state, error) : HEXR_OK);
    return hx_j2k_lay_out(scratch, &state->image, UINT64_MAX, error);
}

static void load_row(const encoder *state, const hx_j2k_kernels *kernels, const hx_j2k_exact *row,
                     const uint8_t *const samples[3])
{
    if (row->number != HX_J2K_REAL) {
        kernels->load(row, samples);
        return;
    }
    for (size_t c = 0; c < row->count; c++) {
        hx_lj2k_compand(state->curve, samples[c], row->width, row->rows[c]);
    }
    if (row->count == 3) {
        kernels->mix((float *[]){row->rows[0], row->rows[1], row->rows[2]}, row->width);
    }
}

static bool has_room(const hx_j2k_output *out)
{
    return out->size <= out->room;
}

static bool is_flat(const hx_j2k_component *component, const uint8_t *raw)
{
    const hx_raw_plane *plane = component->plane;
    bool flat = !component->style.lossy;
    for (size_t y = 0; y < plane->height && flat; y++) {
        flat = hx_j2k_all_equal(raw + plane->rows[y], plane->width, plane->sample_size,
                                raw + plane->rows[0]);
    }
    return flat;
}

/* One component, or the three of the colour transform. */
static hexr_status encode_group(hx_scratch *scratch, encoder *state, size_t first,
                                hexr_error *error)
{
    const hx_j2k_component *components = &state->image.components[first];
    const size_t count = hx_j2k_group_size(&state->image, first);
    bool flat = true;
    for (size_t c = 0; c < count && flat; c++) {
        flat = is_flat(&components[c], state->job->raw);
    }
    hx_j2k_pyramid pyramids[3];
    hx_j2k_component coded = {0};
    for (size_t c = 0; c < count; c++) {
        coded = flat ? hx_j2k_smallest(&components[c]) : components[c];
        HX_TRY(hx_j2k_build_pyramid(scratch, &coded, hx_j2k_writing_needs, &pyramids[c], error));
        pyramids[c].segments = &state->segments;
    }
    hx_j2k_exact row = hx_j2k_exact_row(components, count);
    row.width = coded.width;
    for (uint32_t y = 0; y < coded.height && has_room(&state->segments); y++) {
        const uint8_t *samples[3] = {NULL};
        for (size_t c = 0; c < count; c++) {
            row.rows[c] = hx_j2k_next_row(&pyramids[c]);
            samples[c] = state->job->raw + components[c].plane->rows[y];
        }
        load_row(state, pyramids->kernels, &row, samples);
        for (size_t c = 0; c < count; c++) {
            hx_j2k_push(&pyramids[c]);
        }
    }
    return HEXR_OK;
}

static void write_prefix(const hx_j2k_image *image, uint32_t magic, hx_j2k_output *out)
{
    hx_j2k_put(out, magic, 2);
    hx_j2k_put(out, 2 + 2 * image->component_count, 4);
    hx_j2k_put(out, image->component_count, 2);
    for (size_t c = 0; c < image->component_count; c++) {
        hx_j2k_put(out, image->components[c].index, 2);
    }
}

static hexr_status encode(hx_scratch *scratch, const hx_encode_job *job, bool lj2k,
                          size_t *payload_size, hexr_error *error)
{
    /* What finishing a block may ask for beyond the size of its segment. */
    enum { SPARE = 4096 };
    *payload_size = 0;
    if (!is_expressible(&job->block)) {
        return HEXR_OK;
    }
    encoder state = {.job = job};
    HX_TRY(plan_image(scratch, &state, lj2k, error));
    hx_j2k_output out = {.bytes = job->payload, .room = job->block.size - 1};
    write_prefix(&state.image, lj2k ? HX_LJ2K_MAGIC : HX_HTJ2K_MAGIC, &out);
    hx_j2k_write_header(&state.image, job->block.size / HX_J2K_GREATEST_RATIO, &out);
    if (!has_room(&out)) {
        return HEXR_OK;
    }
    /* Blocks are finished strip by strip, which is not the order of their packets. */
    state.segments.room = out.room - out.size + SPARE;
    state.segments.bytes = hx_scratch_take(scratch, state.segments.room, 1, error);
    if (state.segments.bytes == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    const size_t mark = hx_scratch_mark(scratch);
    for (size_t c = 0; c < state.image.component_count; c += hx_j2k_group_size(&state.image, c)) {
        HX_TRY(encode_group(scratch, &state, c, error));
        hx_scratch_rewind(scratch, mark);
        if (!has_room(&state.segments)) {
            return HEXR_OK;
        }
    }
    HX_TRY(hx_j2k_write_packets(scratch, &state.image, state.segments.bytes, &out, error));
    *payload_size = has_room(&out) ? (size_t)out.size : 0;
    return HEXR_OK;
}

hexr_status hx_htj2k_encode(hx_scratch *scratch, const hx_encode_job *job, size_t *payload_size,
                            hexr_error *error)
{
    return encode(scratch, job, false, payload_size, error);
}

hexr_status hx_lj2k_encode(hx_scratch *scratch, const hx_encode_job *job, size_t *payload_size,
                           hexr_error *error)
{
    return encode(scratch, job, true, payload_size, error);
}

/* Choosing, for each part, the lossless compression that makes it smallest.
 *
 * Stripes of the part are packed with every candidate, as small files of their own. A codec whose
 * chunks are taller than those stripes is tried on taller ones, beside the codec that differs from
 * it only in that: the ratio of the two varies far less over an image than their sizes do. */
#include "convert/chain.h"

enum {
    MOST_CANDIDATES = 16,
    STRIPE_ROWS = 32,
    /* One stripe in this many is tried, but at least so many rows and so many pixels. */
    STRIPES_APART = 5,
    LEAST_ROWS = 256,
    LEAST_PIXELS = 1 << 17,
    /* Taller chunks never gain more than this many percent. */
    MOST_GAIN = 25
};

typedef struct contest {
    const hx_plan *plan;
    const hx_part_plan *part;
    size_t first_channel; /* of the part, among its feed's */
    hx_stream *stream;
    hexr_write_slice *slices;
    const hx_band *band;

    size_t count;
    hexr_compression entrants[MOST_CANDIDATES];
    uint64_t sizes[MOST_CANDIDATES];
} contest;

static bool discard(void *user, uint64_t offset, const void *bytes, size_t size)
{
    (void)user;
    (void)offset;
    (void)bytes;
    (void)size;
    return true;
}

static hexr_status pack_stripe(contest *self, size_t entrant, const hexr_header *header,
                               const hexr_context *context, hexr_writer **writer, hexr_error *error)
{
    const hx_band *band = self->band;
    const size_t count = self->part->channel_count;
    const hexr_write_options options =
        hx_plan_write_options(self->plan, context, HEXR_OVERFLOW_CLAMP);
    HX_TRY(
        hexr_writer_open(hexr_to_callback(discard, NULL, true), header, &options, writer, error));
    const uint64_t chunks = hx_chunk_count(hexr_header_layout(header));
    const uint64_t header_size = hexr_writer_size(*writer) - chunks * sizeof(uint64_t);
    HX_TRY(band->deep
               ? hexr_writer_write_deep(*writer, NULL, band->counts, self->slices, count, error)
               : hexr_writer_write(*writer, NULL, self->slices, count, error));
    HX_TRY(hexr_writer_finish(*writer, error));
    self->sizes[entrant] += hexr_writer_size(*writer) - header_size;
    return HEXR_OK;
}

static hexr_status try_entrant(void *argument, size_t entrant, hx_scratch *scratch,
                               hexr_error *error)
{
    contest *self = argument;
    const hexr_context context = {
        .allocator = scratch->context->allocator, .limits = scratch->context->limits, .threads = 1};
    const hexr_layout *planned = hexr_header_layout(self->part->output);
    const hexr_layout layout = {
        .data_window = self->band->region.box,
        .compression = self->entrants[entrant],
        .tiling = {.width = planned->tiling.width, .height = planned->tiling.height},
        .deep = planned->deep};
    hexr_header *header = NULL;
    hexr_writer *writer = NULL;
    HX_TRY(hexr_header_new(&layout, &context, &header, error));
    hexr_status status =
        hexr_header_set_channels(header, self->part->stored, self->part->channel_count, error);
    if (status == HEXR_OK) {
        status = pack_stripe(self, entrant, header, &context, &writer, error);
    }
    hexr_writer_close(writer);
    hexr_header_free(header);
    return status;
}

/* At least `rows`, in whole tiles and whole steps of every channel. */
static uint64_t stripe_height(const hx_part_plan *part, uint64_t rows)
{
    const hexr_layout *layout = hexr_header_layout(part->output);
    const uint32_t tile = HX_MAX(layout->tiling.height, 1);
    rows = hx_ceil_div(rows, tile) * tile;
    for (size_t i = 0; i < part->channel_count && rows < layout->data_window.height; i++) {
        rows *= rows % part->stored[i].y_sampling != 0 ? part->stored[i].y_sampling : 1;
    }
    return HX_MIN(rows, layout->data_window.height);
}

static hexr_status run_contest(contest *self, uint32_t least_height, hexr_error *error)
{
    const hexr_box all = self->stream->layout.data_window;
    const uint64_t rows = stripe_height(self->part, least_height);
    const uint64_t stripes = hx_ceil_div(all.height, rows);
    const uint64_t least = hx_ceil_div(HX_MAX(LEAST_ROWS, LEAST_PIXELS / all.width), rows);
    const uint64_t tried = HX_MIN(HX_MAX(hx_ceil_div(stripes, STRIPES_APART), least), stripes);
    /* A short last stripe would stand for more than it is. */
    const uint64_t among = tried < stripes ? all.height / rows : stripes;
    for (uint64_t i = 0; i < tried; i++) {
        const uint64_t top = (2 * i + 1) * among / (2 * tried) * rows;
        const hexr_region region = {.box = {all.x, all.y + (int32_t)top, all.width,
                                            (uint32_t)HX_MIN(rows, all.height - top)}};
        HX_TRY(hx_stream_read(self->stream, &region, &self->band, error));
        for (size_t c = 0; c < self->part->channel_count; c++) {
            const hexr_read_slice *own = &self->band->slices[self->first_channel + c];
            self->slices[c] =
                (hexr_write_slice){self->part->stored[c].name, own->type, own->data, 0, 0};
        }
        HX_TRY(hx_spread(self->stream, self->count, hx_band_row_bytes(self->band) * rows,
                         try_entrant, self, error));
    }
    return HEXR_OK;
}

static bool is_candidate(const hx_codec *codec, const hexr_layout *layout)
{
    return codec->encode != NULL && !codec->info.lossy && (codec->info.deep || !layout->deep);
}

/* Estimates what a codec of tall chunks would have made of the contest's stripes; 0 if it has no
 * chance. */
static hexr_status estimate_tall(const contest *first, hexr_compression tall, uint64_t best,
                                 uint64_t *size, hexr_error *error)
{
    const hx_codec *codec = hx_codec_find(tall);
    *size = 0;
    for (size_t i = 0; i < first->count; i++) {
        if (hx_codec_find(first->entrants[i])->decode == codec->decode &&
            first->sizes[i] / 100 * (100 - MOST_GAIN) < best) {
            contest pair = *first;
            pair.count = 2;
            pair.entrants[0] = first->entrants[i];
            pair.entrants[1] = tall;
            pair.sizes[0] = pair.sizes[1] = 0;
            HX_TRY(run_contest(&pair, codec->info.lines, error));
            *size =
                (uint64_t)((double)first->sizes[i] * (double)pair.sizes[1] / (double)pair.sizes[0]);
        }
    }
    return HEXR_OK;
}

static hexr_status choose(contest *self, hexr_error *error)
{
    /* The planned one comes first and wins a tie, since most readers open it. */
    hexr_layout layout = *hexr_header_layout(self->part->output);
    self->entrants[self->count++] = layout.compression;
    const hx_codec *codec = NULL;
    for (hexr_compression each = HEXR_COMPRESSION_NONE; (codec = hx_codec_find(each)) != NULL;
         each++) {
        if (is_candidate(codec, &layout) && codec->info.lines <= STRIPE_ROWS &&
            each != layout.compression && self->count < MOST_CANDIDATES) {
            self->entrants[self->count++] = each;
        }
    }
    HX_TRY(run_contest(self, STRIPE_ROWS, error));
    uint64_t best = UINT64_MAX;
    for (size_t i = 0; i < self->count; i++) {
        layout.compression = self->sizes[i] < best ? self->entrants[i] : layout.compression;
        best = HX_MIN(best, self->sizes[i]);
    }
    for (hexr_compression each = HEXR_COMPRESSION_NONE; (codec = hx_codec_find(each)) != NULL;
         each++) {
        uint64_t size = 0;
        if (is_candidate(codec, &layout) && codec->info.lines > STRIPE_ROWS &&
            !hx_is_tiled(&layout)) {
            HX_TRY(estimate_tall(self, each, best, &size, error));
        }
        if (size > 0 && size < best) {
            layout.compression = each;
            best = size;
        }
    }
    HX_TRY(hexr_header_set_layout(self->part->output, &layout, error));
    return hx_plan_apply_types(self->part, error);
}

static hexr_status choose_for_feed(const hx_plan *plan, hx_feed *feed, hx_stream **stream,
                                   hexr_error *error)
{
    HX_TRY(hx_open_chain(plan, feed, stream, error));
    hexr_write_slice *slices =
        hx_arena_alloc((*stream)->arena, feed->channel_count, sizeof *slices, error);
    if (slices == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    size_t first_channel = 0;
    for (const hx_part_plan *part = feed->parts; part < feed->parts + feed->part_count; part++) {
        contest self = {.plan = plan,
                        .part = part,
                        .first_channel = first_channel,
                        .stream = *stream,
                        .slices = slices};
        HX_TRY(choose(&self, error));
        first_channel += part->channel_count;
    }
    return HEXR_OK;
}

hexr_status hx_choose_smallest(const hx_plan *plan, hexr_error *error)
{
    hexr_status status = HEXR_OK;
    for (uint32_t i = 0; i < plan->feed_count && status == HEXR_OK; i++) {
        hx_stream *stream = NULL;
        status = choose_for_feed(plan, &plan->feeds[i], &stream, error);
        hx_stream_finish(stream);
    }
    return status;
}

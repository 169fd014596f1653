/* Checking the caller's slices, and gathering them into bundles. */
#include "exr/slices.h"

#include <stdlib.h>

enum { NAMED_CHANNELS = 24 };

static hexr_status fail_no_channel(const hexr_header *header, const char *name, hexr_error *error)
{
    hx_error_set(error, HEXR_ERROR_NOT_FOUND, "there is no channel \"%s\"; the part has", name);
    for (size_t i = 0; i < HX_MIN(header->channel_count, NAMED_CHANNELS); i++) {
        hx_error_append(error, "%s %s", i > 0 ? "," : "", header->channels[i].name);
    }
    if (header->channel_count > NAMED_CHANNELS) {
        hx_error_append(error, " and %zu more", header->channel_count - NAMED_CHANNELS);
    }
    return HEXR_ERROR_NOT_FOUND;
}

static hexr_status bind(const hexr_header *header, const hexr_box *box,
                        const hexr_write_slice *slice, bool optional, hx_narrowing how,
                        hx_bundle *bundle, hexr_error *error)
{
    static const hexr_channel absent = {"", HEXR_FLOAT, 1, 1, false};
    if (slice->channel == NULL || (slice->data == NULL && !header->layout.deep)) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "a slice has no channel name or no data");
    }
    const hexr_channel *found = hexr_header_find_channel(header, slice->channel);
    if (found == NULL && !optional) {
        return fail_no_channel(header, slice->channel, error);
    }
    const hexr_channel *channel = found != NULL ? found : &absent;
    const hexr_type type = slice->type;
    if (hexr_type_size(type) == 0) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                       "the slice of \"%s\" needs a type: half, float or uint", slice->channel);
    }
    const ptrdiff_t stride =
        slice->x_stride != 0 ? slice->x_stride : (ptrdiff_t)hexr_type_size(type);
    *bundle = (hx_bundle){
        .format = {1, type, channel->type, stride, how, {NULL}},
        .from = slice->data,
        .y_stride =
            slice->y_stride != 0 ? slice->y_stride : stride * (ptrdiff_t)hx_columns(box, channel),
        .sampling = *channel,
        .channels = {found != NULL ? (size_t)(found - header->channels) : HX_NO_CHANNEL},
    };
    return HEXR_OK;
}

hexr_status hx_bind_for_reading(const hexr_header *header, const hexr_box *box,
                                const hexr_read_slice *slices, size_t count, hx_narrowing how,
                                hx_scratch *scratch, hx_binding *binding, hexr_error *error)
{
    hx_bundle *bundles = hx_scratch_take(scratch, count, sizeof *bundles, error);
    hx_tally *tallies = hx_scratch_take(scratch, count, sizeof *tallies, error);
    bool *wanted = hx_scratch_take(scratch, header->channel_count, sizeof *wanted, error);
    if (bundles == NULL || tallies == NULL || wanted == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    memset(wanted, 0, header->channel_count * sizeof *wanted);
    for (size_t i = 0; i < count; i++) {
        const hexr_read_slice *each = &slices[i];
        const hexr_write_slice place = {each->channel, each->type, each->data, each->x_stride,
                                        each->y_stride};
        HX_TRY(bind(header, box, &place, each->optional, how, &bundles[i], error));
        tallies[i] = (hx_tally){.channel = each->channel};
        bundles[i].format.tallies[0] = &tallies[i];
        bundles[i].fills[0] = each->fill;
        if (bundles[i].channels[0] != HX_NO_CHANNEL) {
            wanted[bundles[i].channels[0]] = true;
        }
    }
    *binding = (hx_binding){*box, bundles, count, tallies, count, wanted};
    return HEXR_OK;
}

hexr_status hx_bind_for_writing(const hexr_header *header, const hexr_box *box,
                                const hexr_write_slice *slices, size_t count, hx_narrowing how,
                                hx_tally *tallies, hx_scratch *scratch, hx_binding *binding,
                                hexr_error *error)
{
    hx_bundle *bundles = hx_scratch_take(scratch, header->channel_count, sizeof *bundles, error);
    if (bundles == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    memset(bundles, 0, header->channel_count * sizeof *bundles);
    for (size_t i = 0; i < count; i++) {
        hx_bundle bundle;
        HX_TRY(bind(header, box, &slices[i], false, how, &bundle, error));
        const size_t channel = bundle.channels[0];
        if (bundles[channel].format.components > 0) {
            return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "channel \"%s\" has two slices",
                           slices[i].channel);
        }
        bundle.format.tallies[0] = &tallies[channel];
        bundles[channel] = bundle;
    }
    for (size_t i = 0; i < header->channel_count; i++) {
        if (bundles[i].format.components == 0) {
            return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "channel \"%s\" has no slice",
                           header->channels[i].name);
        }
    }
    *binding = (hx_binding){.box = *box, .bundles = bundles, .count = count};
    return HEXR_OK;
}

static int compare_addresses(const void *left, const void *right)
{
    const uintptr_t a = (uintptr_t)((const hx_bundle *)left)->from;
    const uintptr_t b = (uintptr_t)((const hx_bundle *)right)->from;
    return (a > b) - (a < b);
}

static bool can_follow(const hx_bundle *first, const hx_bundle *next, size_t position)
{
    const hx_row_format *format = &first->format;
    /* A fill passes through the file's type, and these two are exact in any. */
    const bool same_samples = next->channels[0] == HX_NO_CHANNEL
                                  ? next->fills[0] == 0 || next->fills[0] == 1
                                  : next->format.file_type == format->file_type;
    return same_samples && next->format.memory_type == format->memory_type &&
           next->format.stride == format->stride && next->y_stride == first->y_stride &&
           next->sampling.x_sampling == 1 && next->sampling.y_sampling == 1 &&
           (uintptr_t)next->from ==
               (uintptr_t)first->from + position * hexr_type_size(format->memory_type);
}

/* How many bundles from this one go together: a whole RGB pixel, or four samples of any other. */
static size_t pixel_components(const hx_bundle *first, size_t available)
{
    const hx_row_format *format = &first->format;
    const ptrdiff_t size = (ptrdiff_t)hexr_type_size(format->memory_type);
    const size_t wanted = format->stride == 3 * size ? 3 : 4;
    if (wanted > available || format->stride < (ptrdiff_t)wanted * size) {
        return 1;
    }
    for (size_t i = 0; i < wanted; i++) {
        if (!can_follow(first, first + i, i)) {
            return 1;
        }
    }
    return wanted;
}

void hx_merge_bundles(hx_binding *binding)
{
    hx_bundle *all = binding->bundles;
    qsort(all, binding->count, sizeof *all, compare_addresses);
    size_t kept = 0;
    for (size_t i = 0; i < binding->count; i += all[kept++].format.components) {
        hx_bundle merged = all[i];
        merged.format.components = (uint32_t)pixel_components(&all[i], binding->count - i);
        for (size_t c = 1; c < merged.format.components; c++) {
            merged.channels[c] = all[i + c].channels[0];
            merged.fills[c] = all[i + c].fills[0];
            merged.format.tallies[c] = all[i + c].format.tallies[0];
        }
        all[kept] = merged;
    }
    binding->count = kept;
}

void hx_fill_component(const hx_bundle *bundle, size_t component, ptrdiff_t offset, size_t count,
                       float value)
{
    const hx_row_format *format = &bundle->format;
    uint8_t *first = bundle->to + offset + component * hexr_type_size(format->memory_type);
    hx_copy_samples((hx_samples_out){first, format->memory_type, format->stride},
                    (hx_samples_in){(const uint8_t *)&value, HEXR_FLOAT, 0}, count, format->how,
                    NULL);
}

hexr_status hx_deep_starts(const hx_span *span, const hx_binding *binding, const uint32_t *counts,
                           hx_scratch *scratch, const uint64_t **starts, hexr_error *error)
{
    if (counts == NULL) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "deep samples need their counts");
    }
    uint64_t *next =
        hx_scratch_take(scratch, hx_mul(span->box.height, span->columns), sizeof *next, error);
    if (next == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    *starts = next;
    uint64_t total = 0;
    for (uint32_t row = 0; row < span->box.height; row++) {
        for (uint32_t column = 0; column < span->columns; column++) {
            const hx_chunk chunk = hx_span_chunk(span, column);
            *next++ = total;
            for (uint32_t left = hx_intersect(&chunk.box, &span->box).width; left > 0; left--) {
                total += *counts++;
            }
        }
    }
    for (size_t i = 0; i < binding->count && total > 0; i++) {
        if (binding->bundles[i].from == NULL) {
            return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "a slice has no data");
        }
    }
    return HEXR_OK;
}

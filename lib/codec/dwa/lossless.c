/* Moving DWA's lossless planes. */
#include "codec/dwa/lossless.h"

/* With a constant sample size, compilers make vector shuffles of these two loops. */
HX_INLINE void split_row(uint8_t *restrict parts, size_t part_size, const uint8_t *restrict row,
                         size_t width, size_t sample_size)
{
    for (size_t x = 0; x < width; x++) {
        for (size_t byte = 0; byte < sample_size; byte++) {
            parts[byte * part_size + x] = row[x * sample_size + byte];
        }
    }
}

HX_INLINE void join_row(uint8_t *restrict row, const uint8_t *restrict parts, size_t part_size,
                        size_t width, size_t sample_size)
{
    for (size_t x = 0; x < width; x++) {
        for (size_t byte = 0; byte < sample_size; byte++) {
            row[x * sample_size + byte] = parts[byte * part_size + x];
        }
    }
}

static void split_plane(const hx_dwa_plane *plane, const uint8_t *raw, uint8_t *parts)
{
    const size_t width = plane->width;
    for (size_t y = 0; y < plane->height; y++) {
        if (plane->channel->type == HEXR_HALF) {
            split_row(parts + y * width, width * plane->height, raw + plane->rows[y], width, 2);
        } else {
            split_row(parts + y * width, width * plane->height, raw + plane->rows[y], width, 4);
        }
    }
}

static void join_plane(const hx_dwa_plane *plane, const uint8_t *parts, uint8_t *raw)
{
    const size_t width = plane->width;
    for (size_t y = 0; y < plane->height; y++) {
        if (plane->channel->type == HEXR_HALF) {
            join_row(raw + plane->rows[y], parts + y * width, width * plane->height, width, 2);
        } else {
            join_row(raw + plane->rows[y], parts + y * width, width * plane->height, width, 4);
        }
    }
}

void hx_dwa_gather_lossless(const hx_dwa_plan *plan, const uint8_t *raw, uint8_t *unknown,
                            uint8_t *rle)
{
    for (size_t i = 0; i < plan->plane_count; i++) {
        const hx_dwa_plane *plane = &plan->planes[i];
        const size_t row_bytes = hx_dwa_row_bytes(plane);
        if (plane->kind == HX_DWA_RLE) {
            split_plane(plane, raw, rle);
            rle += row_bytes * plane->height;
        } else if (plane->kind == HX_DWA_UNKNOWN) {
            for (size_t y = 0; y < plane->height; y++, unknown += row_bytes) {
                memcpy(unknown, raw + plane->rows[y], row_bytes);
            }
        }
    }
}

void hx_dwa_scatter_lossless(const hx_dwa_plan *plan, const uint8_t *unknown, const uint8_t *rle,
                             uint8_t *raw)
{
    for (size_t i = 0; i < plan->plane_count; i++) {
        const hx_dwa_plane *plane = &plan->planes[i];
        const size_t row_bytes = hx_dwa_row_bytes(plane);
        if (plane->kind == HX_DWA_RLE) {
            join_plane(plane, rle, raw);
            rle += row_bytes * plane->height;
        } else if (plane->kind == HX_DWA_UNKNOWN) {
            for (size_t y = 0; y < plane->height; y++, unknown += row_bytes) {
                memcpy(raw + plane->rows[y], unknown, row_bytes);
            }
        }
    }
}

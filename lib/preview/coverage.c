/* Looking for any alpha at all, with as little reading as will do. */
#include "preview/coverage.h"

#include "color/curves.h"

/* Fainter light at zero alpha is taken for the noise of lossy compression. */
#define FAINTEST_LIGHT (1.0F / 256)

typedef struct findings {
    bool alpha, light;
} findings;

uint32_t hx_count_hidden_light(hx_picture_row row)
{
    uint32_t count = 0;
    for (size_t x = 0; x < row.width; x++) {
        const hx_rgb color = {row.planes[0][x], row.planes[1][x], row.planes[2][x]};
        count += (uint32_t)(row.planes[3][x] <= 0) & (uint32_t)(hx_largest(color) > FAINTEST_LIGHT);
    }
    return count;
}

static void look_at(const hexr_picture *picture, const hx_band *band, size_t first, findings *found)
{
    for (size_t y = 0; y < band->region.box.height && !found->alpha; y++) {
        const hx_picture_row row = hx_picture_row_in(picture, band, first, y);
        uint32_t covered = 0;
        for (size_t x = 0; x < row.width; x++) {
            covered |= (uint32_t)(row.planes[3][x] > 0);
        }
        found->alpha = covered != 0;
        found->light = found->light || hx_count_hidden_light(row) > 0;
    }
}

static hexr_status search(const hexr_picture *picture, hx_stream *stream, const hexr_region *all,
                          findings *found, hexr_error *error)
{
    /* A subject under an empty sky nearly always crosses the middle row. */
    hexr_region region = *all;
    region.box.y += hx_stream_is_piped(stream) ? 0 : (int32_t)(all->box.height / 2);
    region.box.height = 1;
    hx_walk walk = hx_walk_start(stream, all, NULL);
    do {
        const hx_band *band = NULL;
        HX_TRY(hx_stream_read(stream, &region, &band, error));
        look_at(picture, band, 0, found);
    } while (!found->alpha && hx_walk_next(&walk, &region));
    return HEXR_OK;
}

hexr_status hx_lacks_coverage(hexr_picture *picture, const hexr_region *region, const hx_band *seen,
                              size_t first, bool *lacks, hexr_error *error)
{
    findings found = {0};
    look_at(picture, seen, first, &found);
    hexr_status status = HEXR_OK;
    if (!found.alpha && seen->region.box.height < region->box.height) {
        hx_stream *stream = NULL;
        status = hx_pictures_open_stream(&picture, 1, &stream, error);
        if (status == HEXR_OK) {
            status = search(picture, stream, region, &found, error);
        }
        hx_stream_close(stream);
    }
    *lacks = found.light && !found.alpha;
    return status;
}

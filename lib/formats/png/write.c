/* Writing PNG pixels: pieces of the image are filtered and compressed in
 * parallel, and joined into one zlib stream. */
#include "base/bits.h"
#include "base/bytes.h"
#include "base/pool.h"
#include "deflate/adler32.h"
#include "deflate/deflate.h"
#include "formats/png/write_chunks.h"
#include "formats/png/write_filter.h"
#include "formats/raster.h"

#include <string.h>

/* A piece's size depends on the image alone, so the file does not depend on the threads. */
enum { PIECE_BYTES = 128 << 10, PIECES_PER_THREAD = 4, MOST_BAND_BYTES = 16 << 20, TRAILER = 4 };

typedef struct piece {
    uint8_t *data; /* with room for the stream's header before and its checksum after */
    size_t size, raw_size;
    uint32_t adler;
} piece;

typedef struct png_writer {
    hexr_context context;
    hexr_raster format;
    size_t pixel_size, row_size;
    uint32_t piece_rows, band_rows;
    hx_png_file file;
    hx_pool *pool;
    piece *pieces;
    uint8_t *compressed;
    uint8_t *above; /* the row before the band, which for the first is zero */
    uint32_t adler, rows_done;

    /* The band being written. */
    const uint8_t *pixels;
    uint32_t rows;
} png_writer;

static const uint8_t *row_at(const png_writer *self, ptrdiff_t row)
{
    return row < 0 ? self->above : self->pixels + row * self->format.row_stride;
}

static uint64_t cost_of(const uint8_t *residuals, size_t size)
{
    uint32_t cost = 0;
    for (size_t i = 0; i < size; i++) {
        const uint8_t negated = (uint8_t)-residuals[i];
        const uint8_t magnitude = HX_MIN(residuals[i], negated);
        cost += HX_MIN(magnitude, 16U);
    }
    return cost;
}

/* One filter serves a whole piece, which keeps its statistics even for one
 * Huffman code. The middle row decides. */
static hx_png_filter choose_filter(const png_writer *self, uint32_t row, uint8_t *work)
{
    hx_png_filter best = HX_PNG_SUB;
    uint64_t least = UINT64_MAX;
    for (int filter = HX_PNG_SUB; filter <= HX_PNG_PAETH; filter++) {
        hx_png_filter_row((hx_png_filter)filter, row_at(self, row),
                          row_at(self, (ptrdiff_t)row - 1), self->row_size, self->pixel_size, work);
        const uint64_t cost = cost_of(work, self->row_size);
        if (cost < least) {
            least = cost;
            best = (hx_png_filter)filter;
        }
    }
    return best;
}

/* Filters work on each byte of a sample apart, so this may follow them. */
static void make_big_endian(uint8_t *samples, size_t size)
{
    for (size_t i = 0; i < size; i += 2) {
        uint16_t sample = 0;
        memcpy(&sample, samples + i, sizeof sample);
        sample = (uint16_t)(sample << 8 | sample >> 8);
        memcpy(samples + i, &sample, sizeof sample);
    }
}

static hexr_status compress_piece(void *argument, size_t index, hx_scratch *scratch,
                                  hexr_error *error)
{
    const png_writer *self = argument;
    piece *out = &self->pieces[index];
    const uint32_t first = (uint32_t)index * self->piece_rows;
    const uint32_t rows = HX_MIN(self->piece_rows, self->rows - first);
    out->raw_size = rows * (self->row_size + 1);
    uint8_t *raw = hx_scratch_take(scratch, out->raw_size, 1, error);
    if (raw == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    const hx_png_filter filter = choose_filter(self, first + rows / 2, raw);
    for (uint32_t i = 0; i < rows; i++) {
        uint8_t *line = raw + i * (self->row_size + 1);
        line[0] = (uint8_t)filter;
        hx_png_filter_row(filter, row_at(self, first + i), row_at(self, (ptrdiff_t)first + i - 1),
                          self->row_size, self->pixel_size, line + 1);
        if (self->format.depth == 16) {
            make_big_endian(line + 1, self->row_size);
        }
    }
    out->adler = hx_adler32(HX_ADLER32_START, raw, out->raw_size);
    const hx_deflate_hints hints = {.distances = {self->pixel_size, self->row_size + 1}};
    const bool last = self->rows_done + first + rows == self->format.height;
    return hx_deflate_piece(scratch, HEXR_EFFORT_DEFAULT, &hints, raw, out->raw_size, last,
                            out->data, &out->size, error);
}

static hexr_status write_piece(png_writer *self, const piece *next, uint32_t rows)
{
    uint8_t *start = next->data;
    uint8_t *end = next->data + next->size;
    if (self->rows_done == 0) {
        start -= sizeof hx_zlib_header;
        memcpy(start, hx_zlib_header, sizeof hx_zlib_header);
    }
    self->adler = hx_adler32_combine(self->adler, next->adler, next->raw_size);
    self->rows_done += rows;
    if (self->rows_done == self->format.height) {
        hx_store32(end, hx_swap32(self->adler));
        end += TRAILER;
    }
    return hx_png_add_data(&self->file, start, (size_t)(end - start));
}

static hexr_status write_band(png_writer *self, hexr_error *error)
{
    const uint32_t count = (uint32_t)hx_ceil_div(self->rows, self->piece_rows);
    HX_TRY(hx_pool_run(self->pool, count, compress_piece, self, error));
    for (uint32_t i = 0; i < count; i++) {
        HX_TRY(write_piece(self, &self->pieces[i],
                           HX_MIN(self->piece_rows, self->rows - i * self->piece_rows)));
    }
    memcpy(self->above, row_at(self, (ptrdiff_t)self->rows - 1), self->row_size);
    return HEXR_OK;
}

static hexr_status plan_pieces(png_writer *self, hexr_error *error)
{
    const uint64_t line = (uint64_t)self->row_size + 1;
    self->piece_rows = (uint32_t)HX_MIN(hx_ceil_div(PIECE_BYTES, line), self->format.height);
    uint64_t count = (uint64_t)hx_pool_threads(self->pool) * PIECES_PER_THREAD;
    count = HX_MIN(count, hx_ceil_div(self->format.height, self->piece_rows));
    count = HX_MIN(count, hx_ceil_div(MOST_BAND_BYTES, self->piece_rows * line));
    self->band_rows = (uint32_t)HX_MIN(count * self->piece_rows, self->format.height);

    const size_t room = sizeof hx_zlib_header +
                        hx_deflate_bound((size_t)(self->piece_rows * line)) + TRAILER + HX_PADDING;
    self->above = hx_alloc_zero(&self->context, self->row_size, 1, error);
    self->pieces = hx_alloc(&self->context, count, sizeof *self->pieces, error);
    self->compressed = hx_alloc(&self->context, count, room, error);
    if (self->above == NULL || self->pieces == NULL || self->compressed == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    for (size_t i = 0; i < count; i++) {
        self->pieces[i].data = self->compressed + i * room + sizeof hx_zlib_header;
    }
    return HEXR_OK;
}

static hexr_status write_file(png_writer *self, hx_raster_source *source, hexr_sink sink,
                              hexr_error *error)
{
    self->pool = hx_pool_new(&self->context, error);
    if (self->pool == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    HX_TRY(plan_pieces(self, error));
    HX_TRY(hx_png_begin(&self->file, sink, &self->format, &self->context, error));
    while (self->rows_done < self->format.height) {
        self->rows = HX_MIN(self->band_rows, self->format.height - self->rows_done);
        HX_TRY(hx_raster_take(source, self->rows, &self->pixels, error));
        HX_TRY(write_band(self, error));
    }
    return hx_png_end(&self->file);
}

hexr_status hx_png_write(hx_raster_source *source, hexr_sink sink, hexr_error *error)
{
    png_writer self = {
        .context = source->context, .format = source->raster, .adler = HX_ADLER32_START};
    self.pixel_size = (size_t)self.format.channels * self.format.depth / 8;
    self.row_size = self.format.width * self.pixel_size;
    const hexr_status status = write_file(&self, source, sink, error);
    hx_png_close(&self.file);
    hx_pool_free(self.pool);
    hx_free(&self.context, self.pieces);
    hx_free(&self.context, self.compressed);
    hx_free(&self.context, self.above);
    return status;
}

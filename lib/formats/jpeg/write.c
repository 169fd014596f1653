/* Writing baseline JPEG through libjpeg-turbo. It reports failure by longjmp, which stays here. */
#include "formats/raster.h"

#if HX_HAVE_JPEG
#include "base/output.h"
#include "formats/on_demand.h"

#include <setjmp.h>
#include <stdio.h>

#include <jpeglib.h>

#include <jerror.h>

/* clang-format off */
#define FUNCTIONS(X)                                                                               \
    X(struct jpeg_error_mgr *, jpeg_std_error, (struct jpeg_error_mgr *))                          \
    X(void, jpeg_CreateCompress, (j_compress_ptr, int, size_t))                                    \
    X(void, jpeg_set_defaults, (j_compress_ptr))                                                   \
    X(void, jpeg_set_quality, (j_compress_ptr, int, boolean))                                      \
    X(void, jpeg_start_compress, (j_compress_ptr, boolean))                                        \
    X(JDIMENSION, jpeg_write_scanlines, (j_compress_ptr, JSAMPARRAY, JDIMENSION))                  \
    X(void, jpeg_finish_compress, (j_compress_ptr))                                                \
    X(void, jpeg_destroy_compress, (j_compress_ptr))
/* clang-format on */
FUNCTIONS(HX_AS_CHECK)

enum {
    /* Below this quality, halving the resolution of chroma loses less than it saves. */
    FULL_CHROMA_QUALITY = 90,
    BAND_BYTES_PER_THREAD = 512 << 10
};

typedef struct jpeg_writer {
    struct {
        FUNCTIONS(HX_AS_MEMBER)
    } lib;
    struct jpeg_compress_struct jpeg;
    struct jpeg_error_mgr errors;
    struct jpeg_destination_mgr destination;
    jmp_buf escape;
    hexr_status status; /* why it was left by longjmp */
    hexr_error *error;
    hx_output *output;
    JOCTET buffer[1 << 14];
} jpeg_writer;

static void on_error(j_common_ptr jpeg)
{
    jpeg_writer *self = jpeg->client_data;
    char message[JMSG_LENGTH_MAX] = "";
    self->errors.format_message(jpeg, message);
    const bool memory = self->errors.msg_code == JERR_OUT_OF_MEMORY;
    self->status = memory ? HEXR_ERROR_MEMORY : HEXR_ERROR_UNSUPPORTED;
    hx_error_set(self->error, self->status, "libjpeg: %s", message);
    longjmp(self->escape, 1); /* NOLINT(cert-err52-cpp): libjpeg allows no other way */
}

static void rewind_buffer(j_compress_ptr jpeg)
{
    jpeg_writer *self = jpeg->client_data;
    self->destination.next_output_byte = self->buffer;
    self->destination.free_in_buffer = sizeof self->buffer;
}

static void append(jpeg_writer *self, size_t size)
{
    self->status = hx_output_append(self->output, self->buffer, size, self->error);
    if (self->status != HEXR_OK) {
        longjmp(self->escape, 1); /* NOLINT(cert-err52-cpp) */
    }
}

static boolean append_full_buffer(j_compress_ptr jpeg)
{
    jpeg_writer *self = jpeg->client_data;
    append(self, sizeof self->buffer);
    rewind_buffer(jpeg);
    return TRUE;
}

static void append_rest(j_compress_ptr jpeg)
{
    jpeg_writer *self = jpeg->client_data;
    append(self, sizeof self->buffer - self->destination.free_in_buffer);
}

static void start(jpeg_writer *self, const hx_raster_source *source)
{
    struct jpeg_compress_struct *jpeg = &self->jpeg;
    jpeg->client_data = self;
    jpeg->err = self->lib.jpeg_std_error(&self->errors);
    self->errors.error_exit = on_error;
    self->lib.jpeg_CreateCompress(jpeg, JPEG_LIB_VERSION, sizeof *jpeg);
    self->destination = (struct jpeg_destination_mgr){.init_destination = rewind_buffer,
                                                      .empty_output_buffer = append_full_buffer,
                                                      .term_destination = append_rest};
    jpeg->dest = &self->destination;
    jpeg->image_width = source->raster.width;
    jpeg->image_height = source->raster.height;
    jpeg->input_components = 3;
    jpeg->in_color_space = JCS_RGB;
    self->lib.jpeg_set_defaults(jpeg);
    self->lib.jpeg_set_quality(jpeg, (int)source->quality, TRUE);
    if (source->quality >= FULL_CHROMA_QUALITY) {
        jpeg->comp_info[0].h_samp_factor = jpeg->comp_info[0].v_samp_factor = 1;
    }
    self->lib.jpeg_start_compress(jpeg, TRUE);
}

static hexr_status compress(jpeg_writer *self, hx_raster_source *source)
{
    const hexr_raster *raster = &source->raster;
    const uint64_t band_rows =
        hx_ceil_div(hx_mul(BAND_BYTES_PER_THREAD, hexr_thread_count(&source->context)),
                    hx_mul(raster->width, 3));
    start(self, source);
    while (source->rows_done < raster->height) {
        const uint32_t rows = (uint32_t)HX_MIN(band_rows, raster->height - source->rows_done);
        const uint8_t *pixels = NULL;
        HX_TRY(hx_raster_take(source, rows, &pixels, self->error));
        for (ptrdiff_t y = 0; y < (ptrdiff_t)rows; y++) {
            /* libjpeg only reads a row, though it does not say const. */
            union {
                const uint8_t *given;
                JSAMPROW taken;
            } row = {pixels + y * raster->row_stride};
            (void)self->lib.jpeg_write_scanlines(&self->jpeg, &row.taken, 1);
        }
    }
    self->lib.jpeg_finish_compress(&self->jpeg);
    return hx_output_commit(self->output, self->error);
}

static hexr_status compress_or_fail(jpeg_writer *self, hx_raster_source *source)
{
    if (setjmp(self->escape) != 0) { /* NOLINT(cert-err52-cpp) */
        return self->status;
    }
    return compress(self, source);
}

hexr_status hx_jpeg_write(hx_raster_source *source, hexr_sink sink, hexr_error *error)
{
    const hexr_raster *raster = &source->raster;
    if (raster->depth != 8 || raster->channels != 3 || raster->encoding == HEXR_ENCODING_PQ) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "a JPEG has 8 bits, no alpha and no HDR");
    }
    if (HX_MAX(raster->width, raster->height) > JPEG_MAX_DIMENSION) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, "no side of a JPEG can be over %ld pixels",
                       JPEG_MAX_DIMENSION);
    }
    static const char *const names[] = {FUNCTIONS(HX_AS_NAME)};
    jpeg_writer self = {.error = error};
    HX_TRY(hx_load_library(HX_JPEG_FILE, "writing JPEG", names, HX_COUNT(names), &self.lib, error));
    HX_TRY(hx_output_open(sink, HX_OUTPUT_APPEND, &source->context, &self.output, error));
    const hexr_status status = compress_or_fail(&self, source);
    self.lib.jpeg_destroy_compress(&self.jpeg);
    hx_output_close(self.output);
    return status;
}
#else
hexr_status hx_jpeg_write(hx_raster_source *source, hexr_sink sink, hexr_error *error)
{
    (void)source, (void)sink;
    return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                   "writing JPEG needs libjpeg-turbo, which this build lacks");
}
#endif

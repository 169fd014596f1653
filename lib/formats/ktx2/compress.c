/* Each level becomes one Zstandard frame, since some loaders stop after the first. The frames must
 * wait, as the smallest level comes first in the file and is the last to be made. */
#include "formats/ktx2/compress.h"

#include "formats/ktx2/lender.h"

typedef struct level_stream {
    struct ZSTD_CCtx_s *zstd;
    hx_output *frame;
    uint64_t next; /* the offset of the texels that it wants */

    /* A cube's faces arrive out of order, and two from the bottom up. One at a time must wait. */
    uint8_t *face;
    uint64_t early_start, early_size;
} level_stream;

typedef struct compressor {
    hx_lender lender;
    level_stream levels[HX_MOST_LEVELS];
    uint8_t piece[1 << 17]; /* on its way into a frame, or out of one */
} compressor;

#if HX_HAVE_ZSTD
static hexr_status start(const hx_texture_output *job, level_stream *stream, uint64_t size,
                         hexr_error *error)
{
    /* On halves, libzstd's own default of 3 takes twice as long as 2, to save 5%. */
    static const int levels[] = {
        [HEXR_EFFORT_DEFAULT] = 2, [HEXR_EFFORT_FAST] = 1, [HEXR_EFFORT_SMALL] = 15};
    compressor *self = job->state;
    HX_TRY(hx_output_open_temporary(&job->context, &stream->frame, error));
    stream->zstd = ZSTD_createCCtx_advanced((ZSTD_customMem){hx_lend, hx_take_back, &self->lender});
    if (stream->zstd != NULL) {
        const int level = levels[(size_t)job->effort < HX_COUNT(levels) ? job->effort : 0];
        (void)ZSTD_CCtx_setParameter(stream->zstd, ZSTD_c_compressionLevel, level);
        (void)ZSTD_CCtx_setParameter(stream->zstd, ZSTD_c_checksumFlag, 1);
        (void)ZSTD_CCtx_setPledgedSrcSize(stream->zstd, size);
    }
    return hx_lender_status(&self->lender, error);
}

/* Without texels, it ends the frame. Keeping that apart makes the frame the same however the
 * texels were cut into pieces. */
static hexr_status squeeze(const hx_texture_output *job, level_stream *stream,
                           const uint8_t *texels, size_t size, hexr_error *error)
{
    compressor *self = job->state;
    ZSTD_inBuffer in = {texels, size, 0};
    for (size_t left = 1; size > 0 ? in.pos < size : left > 0;) {
        ZSTD_outBuffer out = {self->piece, sizeof self->piece, 0};
        left =
            ZSTD_compressStream2(stream->zstd, &out, &in, size > 0 ? ZSTD_e_continue : ZSTD_e_end);
        HX_TRY(hx_lender_status(&self->lender, error));
        if (ZSTD_isError(left)) {
            return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, "libzstd: %s", ZSTD_getErrorName(left));
        }
        HX_TRY(hx_output_append(stream->frame, self->piece, out.pos, error));
    }
    stream->next += size;
    return HEXR_OK;
}

static void stop(level_stream *stream)
{
    (void)ZSTD_freeCCtx(stream->zstd);
    stream->zstd = NULL;
}

static hexr_status keep(const hx_texture_output *job, level_stream *stream, uint64_t face_size,
                        uint64_t offset, const uint8_t *texels, size_t size, hexr_error *error)
{
    if (stream->face == NULL) {
        stream->face = hx_alloc(&job->context, face_size, 1, error);
        if (stream->face == NULL) {
            return HEXR_ERROR_MEMORY;
        }
    }
    memcpy(stream->face + offset % face_size, texels, size);
    stream->early_start = stream->early_size > 0 ? HX_MIN(stream->early_start, offset) : offset;
    stream->early_size += size;
    return HEXR_OK;
}

hexr_status hx_compressor_put(hx_texture_output *job, uint32_t level, uint64_t offset,
                              const uint8_t *texels, size_t size, hexr_error *error)
{
    level_stream *stream = &((compressor *)job->state)->levels[level];
    const uint64_t face_size = hx_face_size(&job->texture, level);
    const uint64_t total = face_size * job->texture.faces;
    if (offset != stream->next) {
        return keep(job, stream, face_size, offset, texels, size, error);
    }
    HX_TRY(offset == 0 ? start(job, stream, total, error) : HEXR_OK);
    HX_TRY(squeeze(job, stream, texels, size, error));
    if (stream->early_size > 0 && stream->early_start == stream->next) {
        HX_TRY(squeeze(job, stream, stream->face + stream->early_start % face_size,
                       (size_t)stream->early_size, error));
        stream->early_size = 0;
    }
    if (stream->next == total) {
        HX_TRY(squeeze(job, stream, NULL, 0, error));
        stop(stream);
    }
    return HEXR_OK;
}
#else
static void stop(level_stream *stream)
{
    (void)stream;
}

hexr_status hx_compressor_put(hx_texture_output *job, uint32_t level, uint64_t offset,
                              const uint8_t *texels, size_t size, hexr_error *error)
{
    (void)job, (void)level, (void)offset, (void)texels, (void)size;
    return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, HX_ZSTD_IS_LACKING);
}
#endif

hexr_status hx_compressor_open(hx_texture_output *job, hexr_error *error)
{
    compressor *self = hx_alloc_zero(&job->context, 1, sizeof *self, error);
    if (self == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    self->lender.context = &job->context;
    job->state = self;
    return HEXR_OK;
}

uint64_t hx_compressor_size(const hx_texture_output *job, uint32_t level)
{
    return hx_output_size(((const compressor *)job->state)->levels[level].frame);
}

hexr_status hx_compressor_append(hx_texture_output *job, uint32_t level, hexr_error *error)
{
    compressor *self = job->state;
    const uint64_t total = hx_compressor_size(job, level);
    for (uint64_t done = 0; done < total; done += sizeof self->piece) {
        const size_t size = (size_t)HX_MIN(total - done, sizeof self->piece);
        HX_TRY(hx_output_read(self->levels[level].frame, done, self->piece, size, error));
        HX_TRY(hx_output_append(job->output, self->piece, size, error));
    }
    return HEXR_OK;
}

void hx_compressor_close(hx_texture_output *job)
{
    compressor *self = job->state;
    for (size_t i = 0; i < HX_COUNT(self->levels); i++) {
        stop(&self->levels[i]);
        hx_output_close(self->levels[i].frame);
        hx_free(&job->context, self->levels[i].face);
    }
    hx_free(&job->context, self);
}

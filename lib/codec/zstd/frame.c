/* One Zstandard frame, through libzstd. */
#include "codec/zstd/frame.h"

#if HX_HAVE_ZSTD
#include "base/bytes.h"

/* For the two calls that take an allocator. */
#define ZSTD_STATIC_LINKING_ONLY
#include <zstd.h>
#include <zstd_errors.h>

/* A stretch this long gets a block, and so a Huffman table, of its own: a plane of low bytes is
 * nearly noise and one of high bytes nearly constant. Below it, the table costs what it saves. */
enum { SHORTEST_BLOCK = 256 };

/* Shorter matches in grain are chance. Passing them over is faster, and 1% smaller. */
enum { SHORTEST_MATCH = 7 };

/* What a worker keeps. Each half is made on first use. */
typedef struct coders {
    const hexr_context *context;
    hexr_error failure; /* of the last allocation that failed */
    ZSTD_CCtx *compressor;
    ZSTD_DCtx *decompressor;
} coders;

static void destroy_coders(void *state)
{
    coders *self = state;
    (void)ZSTD_freeCCtx(self->compressor);
    (void)ZSTD_freeDCtx(self->decompressor);
}

static const hx_state_kind coders_kind = {sizeof(coders), destroy_coders};

static void *allocate(void *state, size_t size)
{
    coders *self = state;
    return hx_alloc(self->context, size, 1, &self->failure);
}

static void release(void *state, void *memory)
{
    hx_free(((coders *)state)->context, memory);
}

static coders *coders_of(hx_scratch *scratch, hexr_error *error)
{
    coders *self = hx_scratch_state(scratch, &coders_kind, error);
    if (self != NULL) {
        self->context = scratch->context;
    }
    return self;
}

static hexr_status fail_for_memory(const coders *self, hexr_error *error)
{
    if (error != NULL) {
        *error = self->failure;
    }
    return HEXR_ERROR_MEMORY;
}

static int level_for(hexr_effort effort)
{
    /* 5 is OpenEXR's default. Past 15, files hardly shrink. */
    return effort == HEXR_EFFORT_FAST ? 1 : effort == HEXR_EFFORT_SMALL ? 15 : 5;
}

hexr_status hx_zstd_compress(hx_scratch *scratch, hexr_effort effort, const uint8_t *bytes,
                             const size_t *ends, size_t count, uint8_t *frame, size_t capacity,
                             size_t *size, hexr_error *error)
{
    coders *self = coders_of(scratch, error);
    if (self == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    if (self->compressor == NULL) {
        self->compressor = ZSTD_createCCtx_advanced((ZSTD_customMem){allocate, release, self});
    }
    if (self->compressor == NULL) {
        return fail_for_memory(self, error);
    }
    (void)ZSTD_CCtx_reset(self->compressor, ZSTD_reset_session_only);
    (void)ZSTD_CCtx_setParameter(self->compressor, ZSTD_c_compressionLevel, level_for(effort));
    (void)ZSTD_CCtx_setPledgedSrcSize(self->compressor, ends[count - 1]);
    (void)ZSTD_CCtx_setParameter(self->compressor, ZSTD_c_minMatch, SHORTEST_MATCH);

    ZSTD_inBuffer in = {bytes, 0, 0};
    ZSTD_outBuffer out = {.size = capacity};
    out.dst = frame;
    size_t left = 0; /* bytes that did not fit, or an error */
    for (size_t i = 0; i < count && left == 0; i++) {
        const bool last = i + 1 == count;
        if (last || ends[i] - in.size >= SHORTEST_BLOCK) {
            in.size = ends[i];
            left =
                ZSTD_compressStream2(self->compressor, &out, &in, last ? ZSTD_e_end : ZSTD_e_flush);
        }
    }
    if (ZSTD_getErrorCode(left) == ZSTD_error_memory_allocation) {
        return fail_for_memory(self, error);
    }
    *size = left == 0 && in.pos == ends[count - 1] ? out.pos : 0;
    return HEXR_OK;
}

hexr_status hx_zstd_decompress(hx_scratch *scratch, const uint8_t *frame, size_t frame_size,
                               uint8_t *bytes, size_t size, hexr_error *error)
{
    /* libzstd would also take a series of frames, and its formats from before RFC 8878. */
    if (frame_size < 4 || hx_load32(frame) != ZSTD_MAGICNUMBER ||
        ZSTD_findFrameCompressedSize(frame, frame_size) != frame_size) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the ZSTD data is not one whole frame");
    }
    coders *self = coders_of(scratch, error);
    if (self == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    if (self->decompressor == NULL) {
        self->decompressor = ZSTD_createDCtx_advanced((ZSTD_customMem){allocate, release, self});
    }
    if (self->decompressor == NULL) {
        return fail_for_memory(self, error);
    }
    /* In one call the output is its own window, so nothing that the frame claims is allocated. */
    const size_t got = ZSTD_decompressDCtx(self->decompressor, bytes, size, frame, frame_size);
    if (got == size) {
        return HEXR_OK;
    }
    if (ZSTD_isError(got) && ZSTD_getErrorCode(got) != ZSTD_error_dstSize_tooSmall) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the ZSTD data is damaged (%s)",
                       ZSTD_getErrorName(got));
    }
    return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the ZSTD data is %s than the chunk's samples",
                   ZSTD_isError(got) ? "longer" : "shorter");
}
#endif

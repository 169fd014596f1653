/* Expanding a level through libzstd or zlib. */
#include "formats/ktx2/expand.h"

#include "formats/ktx2/lender.h"

#define ZLIB_CONST
#include <zlib.h>

/* zlib counts in 32 bits. */
enum { LARGEST_STEP = 1 << 30 };

struct hx_expander {
    hx_lender lender;
    hx_window *window;
    hx_ktx2_level rest; /* what is still to come */
    bool ended;
    z_stream zlib;
    struct ZSTD_DCtx_s *zstd; /* NULL for zlib */
};

static void *lend_to_zlib(void *lender, uInt count, uInt size)
{
    return hx_lend(lender, (size_t)count * size);
}

static hexr_status start(hx_expander *self, uint32_t scheme, hexr_error *error)
{
    bool started = false;
    if (scheme == HX_KTX2_ZLIB) {
        self->zlib =
            (z_stream){.zalloc = lend_to_zlib, .zfree = hx_take_back, .opaque = &self->lender};
        started = inflateInit(&self->zlib) == Z_OK;
    } else {
#if HX_HAVE_ZSTD
        self->zstd =
            ZSTD_createDCtx_advanced((ZSTD_customMem){hx_lend, hx_take_back, &self->lender});
        started = self->zstd != NULL;
#else
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, HX_ZSTD_IS_LACKING);
#endif
    }
    HX_TRY(hx_lender_status(&self->lender, error));
    return started ? HEXR_OK : HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, "zlib is of another version");
}

hexr_status hx_expander_open(uint32_t scheme, hx_window *window, const hx_ktx2_level *level,
                             hx_expander **expander, hexr_error *error)
{
    hx_expander *self = hx_alloc_zero(window->context, 1, sizeof *self, error);
    if (self == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    *self = (hx_expander){.lender.context = window->context, .window = window, .rest = *level};
    const hexr_status status = start(self, scheme, error);
    if (status != HEXR_OK) {
        hx_expander_close(self);
        return status;
    }
    *expander = self;
    return HEXR_OK;
}

void hx_expander_close(hx_expander *expander)
{
    if (expander != NULL) {
        (void)inflateEnd(&expander->zlib);
#if HX_HAVE_ZSTD
        (void)ZSTD_freeDCtx(expander->zstd);
#endif
        hx_free(expander->lender.context, expander);
    }
}

/* Expands what it can, and turns both sizes into how much it used. Returns what is wrong, or NULL.
 */
static const char *step(hx_expander *self, const uint8_t *in, size_t *in_size, uint8_t *out,
                        size_t *out_size)
{
#if HX_HAVE_ZSTD
    if (self->zstd != NULL) {
        ZSTD_inBuffer from = {in, *in_size, 0};
        ZSTD_outBuffer to = {out, *out_size, 0};
        const size_t result = ZSTD_decompressStream(self->zstd, &to, &from);
        *in_size = from.pos;
        *out_size = to.pos;
        self->ended = result == 0;
        return ZSTD_isError(result) ? ZSTD_getErrorName(result) : NULL;
    }
#endif
    z_stream *zlib = &self->zlib;
    zlib->next_in = in;
    zlib->avail_in = (uInt)*in_size;
    zlib->next_out = out;
    zlib->avail_out = (uInt)*out_size;
    const int result = inflate(zlib, Z_NO_FLUSH);
    *in_size -= zlib->avail_in;
    *out_size -= zlib->avail_out;
    self->ended = result == Z_STREAM_END;
    return zlib->msg;
}

/* Takes one step toward `*size` bytes, which becomes how many were stored. */
static hexr_status advance(hx_expander *self, uint8_t *bytes, size_t *size, hexr_error *error)
{
    hx_cursor in;
    HX_TRY(hx_window_view(self->window, self->rest.offset, 1, HX_READ_AHEAD, &in, error));
    size_t used = (size_t)HX_MIN(HX_MIN(in.left, self->rest.size), LARGEST_STEP);
    const char *problem = step(self, in.at, &used, bytes, size);
    HX_TRY(hx_lender_status(&self->lender, error));
    if (problem == NULL && *size > self->rest.plain_size) {
        problem = "it is too long";
    } else if (problem == NULL && used == 0 && *size == 0) {
        problem = "it ends early";
    }
    if (problem != NULL) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "a compressed level is damaged (%s)", problem);
    }
    self->rest.offset += used;
    self->rest.size -= used;
    self->rest.plain_size -= *size;
    return HEXR_OK;
}

hexr_status hx_expander_read(hx_expander *expander, uint8_t *bytes, size_t size, hexr_error *error)
{
    for (size_t done = 0; done < size;) {
        size_t got = HX_MIN(size - done, LARGEST_STEP);
        HX_TRY(advance(expander, bytes + done, &got, error));
        done += got;
    }
    /* The checksum comes last. */
    while (expander->rest.plain_size == 0 && !expander->ended) {
        uint8_t spare = 0;
        HX_TRY(advance(expander, &spare, &(size_t){1}, error));
    }
    return HEXR_OK;
}

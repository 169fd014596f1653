/* Deflate by libdeflate or zlib. */
#include "deflate/encoder/library.h"

#include "deflate/encoder/blocks.h"

#include <limits.h>

#ifdef __EMSCRIPTEN__
/* There is no library, and hexr's own encoder has no rival. */
hexr_status hx_library_piece(hx_scratch *scratch, const hx_piece *piece, uint8_t *out,
                             size_t capacity, size_t *out_size, hexr_error *error)
{
    (void)scratch, (void)piece, (void)out, (void)capacity, (void)error;
    *out_size = 0;
    return HEXR_OK;
}

#else
#define ZLIB_CONST
#include <zlib.h>

#if HX_HAVE_LIBDEFLATE
#include <libdeflate.h>
#endif

/* A negative size of window asks zlib for bare deflate blocks. */
enum { BARE_BLOCKS = -15 };

typedef struct allocator {
    const hexr_context *context;
    hexr_error *error;
} allocator;

static void *allocate(void *opaque, uInt count, uInt size)
{
    const allocator *from = opaque;
    return hx_alloc(from->context, count, size, from->error);
}

static void release(void *opaque, void *memory)
{
    hx_free(((const allocator *)opaque)->context, memory);
}

#if HX_HAVE_LIBDEFLATE
enum { LIBDEFLATE_LEVEL = 12 };

typedef struct libdeflate_state {
    struct libdeflate_compressor *compressor;
    const hexr_context *context;
} libdeflate_state;

#if LIBDEFLATE_VERSION_MAJOR > 1 || LIBDEFLATE_VERSION_MINOR >= 19
/* libdeflate passes its allocator nothing but a size or a pointer. It calls it only while a
 * compressor is made or freed, and for that time this says whose allocator is meant. */
static _Thread_local const allocator *current;

static void *allocate_for_libdeflate(size_t size)
{
    return hx_alloc(current->context, size, 1, current->error);
}

static void release_for_libdeflate(void *memory)
{
    hx_free(current->context, memory);
}

static struct libdeflate_compressor *new_compressor(const allocator *from)
{
    const struct libdeflate_options options = {.sizeof_options = sizeof options,
                                               .malloc_func = allocate_for_libdeflate,
                                               .free_func = release_for_libdeflate};
    current = from;
    struct libdeflate_compressor *made = libdeflate_alloc_compressor_ex(LIBDEFLATE_LEVEL, &options);
    current = NULL;
    return made;
}

static void destroy_state(void *any)
{
    const libdeflate_state *state = any;
    const allocator from = {state->context, NULL};
    current = &from;
    libdeflate_free_compressor(state->compressor);
    current = NULL;
}
#else
/* This comes from malloc. Before 1.19, libdeflate takes another allocator only for the whole
 * process, which would change it for the program's other users of libdeflate too. */
static struct libdeflate_compressor *new_compressor(const allocator *from)
{
    struct libdeflate_compressor *made = libdeflate_alloc_compressor(LIBDEFLATE_LEVEL);
    if (made == NULL) {
        hx_error_set(from->error, HEXR_ERROR_MEMORY, "out of memory for libdeflate");
    }
    return made;
}

static void destroy_state(void *state)
{
    libdeflate_free_compressor(((libdeflate_state *)state)->compressor);
}
#endif

static const hx_state_kind state_kind = {sizeof(libdeflate_state), destroy_state};

/* Finds, in bits, where the last block starts and ends. Only inflating tells. */
static hexr_status find_last_block(hx_scratch *scratch, const uint8_t *blocks, size_t size,
                                   uint64_t *start, uint64_t *end, hexr_error *error)
{
    enum { UNUSED_BITS = 63, IN_LAST_BLOCK = 64, BETWEEN_BLOCKS = 128 };
    allocator from = {scratch->context, error};
    z_stream stream = {.next_in = blocks,
                       .avail_in = (uInt)size,
                       .zalloc = allocate,
                       .zfree = release,
                       .opaque = &from};
    int result = inflateInit2(&stream, BARE_BLOCKS);
    *start = *end = 0;
    while (result == Z_OK) {
        uint8_t discarded[4096];
        stream.next_out = discarded;
        stream.avail_out = sizeof discarded;
        result = inflate(&stream, Z_BLOCK);
        if (result == Z_OK && (stream.data_type & BETWEEN_BLOCKS) != 0) {
            *start = *end;
            *end = (uint64_t)(stream.next_in - blocks) * 8 -
                   (uint64_t)(stream.data_type & UNUSED_BITS);
            if ((stream.data_type & IN_LAST_BLOCK) != 0) {
                break;
            }
        }
    }
    inflateEnd(&stream);
    return result == Z_OK ? HEXR_OK : HEXR_ERROR_MEMORY;
}

/* libdeflate only writes whole streams. This unmarks the last block and pads to a whole byte. */
static hexr_status reopen(hx_scratch *scratch, uint8_t *out, size_t capacity, size_t *out_size,
                          hexr_error *error)
{
    uint64_t start = 0;
    uint64_t end = 0;
    HX_TRY(find_last_block(scratch, out, *out_size, &start, &end, error));
    out[start / 8] &= (uint8_t) ~(1U << start % 8);
    hx_bits bits = {.at = out + end / 8, .end = out + capacity, .count = end % 8};
    bits.pending = bits.count > 0 ? *bits.at & ((1U << bits.count) - 1) : 0;
    *out_size = hx_end_piece(&bits, out, false);
    return HEXR_OK;
}

hexr_status hx_library_piece(hx_scratch *scratch, const hx_piece *piece, uint8_t *out,
                             size_t capacity, size_t *out_size, hexr_error *error)
{
    libdeflate_state *state = hx_scratch_state(scratch, &state_kind, error);
    if (state == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    if (state->compressor == NULL) {
        state->context = scratch->context;
        state->compressor = new_compressor(&(allocator){scratch->context, error});
        if (state->compressor == NULL) {
            return HEXR_ERROR_MEMORY;
        }
    }
    *out_size =
        libdeflate_deflate_compress(state->compressor, piece->in, piece->size, out, capacity);
    return *out_size == 0 || piece->last ? HEXR_OK
                                         : reopen(scratch, out, capacity, out_size, error);
}

#else
hexr_status hx_library_piece(hx_scratch *scratch, const hx_piece *piece, uint8_t *out,
                             size_t capacity, size_t *out_size, hexr_error *error)
{
    /* Higher levels take many times as long on smooth images, and gain next to nothing. */
    enum { LEVEL = 8, MEMORY_LEVEL = 9 };
    allocator from = {scratch->context, error};
    z_stream stream = {.next_in = piece->in,
                       .avail_in = (uInt)piece->size,
                       .zalloc = allocate,
                       .zfree = release,
                       .opaque = &from};
    stream.next_out = out;
    stream.avail_out = (uInt)HX_MIN(capacity, UINT_MAX);
    if (deflateInit2(&stream, LEVEL, Z_DEFLATED, BARE_BLOCKS, MEMORY_LEVEL, Z_DEFAULT_STRATEGY) !=
        Z_OK) {
        return HEXR_ERROR_MEMORY;
    }
    const int result = deflate(&stream, piece->last ? Z_FINISH : Z_SYNC_FLUSH);
    const bool complete = piece->last ? result == Z_STREAM_END : stream.avail_out > 0;
    *out_size = complete ? (size_t)(stream.next_out - out) : 0;
    deflateEnd(&stream);
    return HEXR_OK;
}
#endif
#endif

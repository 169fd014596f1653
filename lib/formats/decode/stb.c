/* stb_image, compiled in with a few decoders and the context's allocator. */
#include "formats/decode/stb.h"

#include <inttypes.h>
#include <limits.h>

typedef struct stb_call {
    const hexr_context *context;
    hexr_error failure;
} stb_call;

/* stb_image passes its allocator no argument. This is set only during a call. */
static _Thread_local stb_call *current;

/* Zeroed, so that nothing a damaged file leaves unwritten can show what the heap held. */
static void *allocate(size_t size)
{
    return hx_alloc_zero(current->context, size, 1, &current->failure);
}

static void release(void *memory)
{
    hx_free(current->context, memory);
}

#if !HX_HAVE_LIBPNG
/* As with realloc(), a failure leaves the old memory to the caller. */
static void *grow(void *memory, size_t old_size, size_t size)
{
    void *grown = allocate(size);
    if (grown != NULL && memory != NULL) {
        memcpy(grown, memory, HX_MIN(old_size, size));
        release(memory);
    }
    return grown;
}

#define STBI_ONLY_PNG
#define STBI_REALLOC_SIZED(memory, old_size, size) grow(memory, old_size, size)
#else
#define STBI_REALLOC(memory, size) NULL /* the other decoders never do */
#endif

#define STBI_MALLOC(size) allocate(size)
#define STBI_FREE(memory) release(memory)
#define STBI_ASSERT(condition) ((void)0)
#define STBI_ONLY_JPEG
#define STBI_ONLY_BMP
#define STBI_ONLY_TGA
#define STBI_NO_STDIO
#define STBI_NO_LINEAR
#define STB_IMAGE_STATIC
#ifndef __clang_analyzer__ /* it would judge stb_image, not hexr */
#define STB_IMAGE_IMPLEMENTATION
#endif
#include <stb_image.h>

hexr_status hx_stb_check_size(const hx_decoder *decoder, hexr_error *error)
{
    if (hx_mul(decoder->length, decoder->lines) > INT_MAX / 4 - (1 << 20)) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                       "%" PRIu32 " x %" PRIu32 " pixels are more than stb_image can decode",
                       decoder->length, decoder->lines);
    }
    return HEXR_OK;
}

hexr_status hx_stb_decode(const hx_decoder *decoder, hx_cursor file, uint8_t **pixels,
                          hexr_error *error)
{
    if (file.left > INT_MAX) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, "stb_image cannot decode files over 2 GB");
    }
    stb_call call = {.context = &decoder->context};
    int width = 0;
    int height = 0;
    current = &call;
    const int length = (int)file.left;
    const int channels = (int)decoder->channels;
    uint8_t *decoded =
        decoder->sample == HX_SAMPLE_16
            ? (uint8_t *)stbi_load_16_from_memory(file.at, length, &width, &height, NULL, channels)
            : stbi_load_from_memory(file.at, length, &width, &height, NULL, channels);
    if (decoded != NULL &&
        ((uint32_t)width != decoder->length || (uint32_t)height != decoder->lines)) {
        hx_error_set(&call.failure, HEXR_ERROR_CORRUPT, "the file states two different sizes");
    } else if (decoded == NULL && call.failure.status == HEXR_OK) {
        const char *reason = stbi_failure_reason();
        hx_error_set(&call.failure, HEXR_ERROR_CORRUPT, "the pixels are damaged (%s)",
                     reason != NULL ? reason : "no reason given");
    }
    current = NULL;
    if (call.failure.status != HEXR_OK) {
        hx_free(&decoder->context, decoded);
        if (error != NULL) {
            *error = call.failure;
        }
        return call.failure.status;
    }
    *pixels = decoded;
    return HEXR_OK;
}

void hx_ignore_empty_alpha(hx_decoder *decoder)
{
    const size_t step = decoder->channels;
    const size_t size = (size_t)decoder->length * decoder->lines * step;
    for (size_t i = step - 1; i < size; i += step) {
        if (decoder->pixels[i] != 0) {
            return;
        }
    }
    for (size_t i = step - 1; i < size; i += step) {
        decoder->pixels[i] = UINT8_MAX;
    }
}

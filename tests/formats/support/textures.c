/* Textures put together by hand, from their specifications. */
#include "textures.h"

#include <string.h>
#include <zlib.h>

static bytes supercompress(const bytes *plain, uint32_t scheme)
{
    bytes packed = {0};
    if (scheme == 3) {
        uLongf size = sizeof packed.data;
        require(compress(packed.data, &size, plain->data, plain->size) == Z_OK);
        packed.size = size;
        return packed;
    }
    if (scheme == 2) {
        PUT(&packed, "\x28\xb5\x2f\xfd\0\x20"); /* a frame with a window of 16 KiB */
        put_little(&packed, (uint32_t)plain->size << 3 | 1, 3);
    }
    put(&packed, plain->data, plain->size);
    return packed;
}

static void put_words(bytes *file, const uint32_t *words, size_t count)
{
    put(file, words, count * sizeof *words);
}

bytes make_ktx2(ktx2_spec spec)
{
    bytes keys = {0};
    if (spec.key != NULL) {
        put_little(&keys, (uint32_t)(strlen(spec.key) + strlen(spec.value) + 2), 4);
        put(&keys, spec.key, strlen(spec.key) + 1);
        put(&keys, spec.value, strlen(spec.value) + 1);
        put_zeros(&keys, -keys.size % 4);
    }
    const uint32_t descriptor = 80 + 24 * spec.level_count;
    bytes file = {0};
    PUT(&file, "\xabKTX 20\xbb\r\n\x1a\n");
    put_words(&file,
              (uint32_t[]){spec.format, 1, spec.width, spec.height, 0, 0, spec.faces,
                           spec.level_count, spec.scheme, descriptor, 28, descriptor + 28,
                           (uint32_t)keys.size, 0, 0, 0, 0},
              17);
    put_zeros(&file, descriptor - file.size);
    put_words(&file, (uint32_t[]){28, 0, 24 << 16 | 2}, 3);
    put(&file, (uint8_t[16]){1, spec.primaries, spec.transfer, spec.flags}, 16);
    put(&file, keys.data, keys.size);
    for (size_t i = spec.level_count; i-- > 0;) {
        const bytes level = supercompress(&spec.levels[i], spec.scheme);
        memcpy(file.data + 80 + 24 * i, (uint64_t[]){file.size, level.size, spec.levels[i].size},
               24);
        put(&file, level.data, level.size);
    }
    return file;
}

bytes start_dds(dds_spec spec)
{
    bytes file = {0};
    PUT(&file, "DDS ");
    put_words(&file, (uint32_t[]){124, 0x21007, spec.height, spec.width, 0, 0, spec.level_count},
              7);
    put_zeros(&file, 44);
    put_words(&file,
              (uint32_t[]){32, spec.flags != 0 ? spec.flags : 4,
                           spec.dxgi != 0 ? 0x30315844 : spec.four_cc, spec.bits},
              4);
    put_words(&file, spec.masks, 4);
    put_words(&file, (uint32_t[]){0x1000, spec.cube ? 0xFE00 : 0, 0, 0, 0}, 5);
    if (spec.dxgi != 0) {
        put_words(&file, (uint32_t[]){spec.dxgi, 3, spec.cube ? 4 : 0, 1, spec.alpha_mode}, 5);
    }
    return file;
}

static float across(uint32_t place, uint32_t side)
{
    return (float)(2 * place + 1) / (float)side - 1;
}

void gpu_direction(uint32_t face, uint32_t x, uint32_t y, uint32_t side, float direction[3])
{
    const float s = across(x, side);
    const float t = across(y, side);
    const float faces[6][3] = {{1, -t, -s}, {-1, -t, s}, {s, 1, t},
                               {s, -1, -t}, {s, -t, 1},  {-s, -t, -1}};
    memcpy(direction, faces[face], sizeof faces[face]);
}

void stack_direction(uint32_t x, uint32_t y, uint32_t side, float direction[3])
{
    const float right = across(x, side);
    const float up = -across(y % side, side);
    const float faces[6][3] = {{1, up, right},   {-1, up, -right}, {right, 1, up},
                               {right, -1, -up}, {-right, up, 1},  {right, up, -1}};
    memcpy(direction, faces[y / side], sizeof faces[0]);
    direction[0] = -direction[0];
}

float *read_level(hexr_reader *reader, uint32_t level)
{
    const hexr_region region = hexr_header_level(hexr_reader_header(reader, 0), level);
    float *rgb = zeroed((size_t)region.box.width * region.box.height, 3 * sizeof *rgb);
    const hexr_read_slice slices[] = {
        {"R", HEXR_FLOAT, rgb, 12}, {"G", HEXR_FLOAT, rgb + 1, 12}, {"B", HEXR_FLOAT, rgb + 2, 12}};
    assert_ok(hexr_reader_read(reader, &region, slices, 3, &test_error));
    return rgb;
}

/* Building, generating and comparing models. */
#include "support/model.h"

#include "support/test.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *grow(void *items, size_t count, size_t size)
{
    uint8_t *grown = zeroed(count + 1, size);
    if (count > 0) {
        memcpy(grown, items, count * size);
    }
    free(items);
    return grown;
}

model_part *model_add_part(model *file, const char *name, const hexr_layout *layout)
{
    file->parts = grow(file->parts, file->part_count, sizeof *file->parts);
    model_part *part = &file->parts[file->part_count++];
    snprintf(part->name, sizeof part->name, "%s", name != NULL ? name : "");
    part->layout = *layout;
    return part;
}

void model_add_channel(model_part *part, hexr_channel channel)
{
    part->channels = grow(part->channels, part->channel_count, sizeof channel);
    channel.name = strdup(channel.name);
    part->channels[part->channel_count++] = channel;
}

model_level *model_add_level(model_part *part, uint32_t x, uint32_t y, hexr_box box)
{
    part->levels = grow(part->levels, part->level_count, sizeof *part->levels);
    model_level *level = &part->levels[part->level_count++];
    *level = (model_level){x, y, box, NULL, zeroed(part->channel_count, sizeof(uint8_t *))};
    if (part->layout.deep) {
        level->counts = zeroed((size_t)box.width * box.height, sizeof(uint32_t));
    }
    return level;
}

size_t model_sample_count(const model_part *part, const model_level *level, size_t channel)
{
    if (level->counts == NULL) {
        return (size_t)(level->box.width / part->channels[channel].x_sampling) *
               (level->box.height / part->channels[channel].y_sampling);
    }
    size_t total = 0;
    for (size_t i = 0; i < (size_t)level->box.width * level->box.height; i++) {
        total += level->counts[i];
    }
    return total;
}

void model_allocate_samples(const model_part *part, model_level *level)
{
    for (size_t c = 0; c < part->channel_count; c++) {
        level->samples[c] =
            zeroed(model_sample_count(part, level, c), hexr_type_size(part->channels[c].type));
    }
}

void model_free(model *file)
{
    for (uint32_t p = 0; p < file->part_count; p++) {
        model_part *part = &file->parts[p];
        for (size_t l = 0; l < part->level_count; l++) {
            for (size_t c = 0; c < part->channel_count; c++) {
                free(part->levels[l].samples[c]);
            }
            free((void *)part->levels[l].samples);
            free(part->levels[l].counts);
        }
        for (size_t c = 0; c < part->channel_count; c++) {
            free((void *)part->channels[c].name);
        }
        free(part->levels);
        free(part->channels);
    }
    free(file->parts);
    *file = (model){0};
}

static void add_listed_channels(model_part *part, const char *list)
{
    while (*list != '\0') {
        char name[MODEL_NAME] = "";
        const size_t length = strcspn(list, ":");
        memcpy(name, list, length);
        const char type = list[length + 1];
        hexr_channel channel = {name, HEXR_HALF, 1, 1, false};
        if (type != 'h') {
            channel.type = type == 'f' ? HEXR_FLOAT : HEXR_UINT;
        }
        list += length + 2;
        if (*list >= '1' && *list <= '9') {
            channel.x_sampling = (uint32_t)(list[0] - '0');
            channel.y_sampling = (uint32_t)(list[2] - '0');
            list += 3;
        }
        channel.perceptually_linear = *list == 'l';
        list += strspn(list, "l");
        list += strspn(list, " ");
        model_add_channel(part, channel);
    }
}

static uint32_t generate_sample(hexr_type type, model_content content, size_t x, size_t y,
                                uint64_t *seed)
{
    static const uint32_t special_floats[] = {0,          0x80000000, 1,          0x7F7FFFFF,
                                              0x7F800000, 0xFF800000, 0x7FC00000, 0xFF800001};
    static const uint32_t special_halves[] = {0, 0x8000, 1, 0x7BFF, 0x7C00, 0xFC00, 0x7E00, 0xFC01};
    if (content == MODEL_NOISE) {
        return random_bits(seed);
    }
    if (content == MODEL_SPECIAL && random_below(seed, 8) == 0) {
        return (type == HEXR_HALF ? special_halves : special_floats)[random_below(seed, 8)];
    }
    float value = 0.5F;
    if (content != MODEL_FLAT && (x / 11 + y / 7) % 3 != 0) {
        value = (float)(x % 97 + 2 * (y % 61)) / 64 + random_unit(seed) / 128;
    }
    if (type != HEXR_FLOAT) {
        return type == HEXR_HALF ? hexr_float_to_half(value) : (uint32_t)(value * 1000) * 70001;
    }
    uint32_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static void fill_level(const model_part *part, model_level *level, model_content content,
                       uint64_t *seed)
{
    for (size_t i = 0; level->counts != NULL && i < (size_t)level->box.width * level->box.height;
         i++) {
        const bool empty_row = i / level->box.width % 5 == 3;
        level->counts[i] = content == MODEL_FLAT ? 2 : random_below(seed, empty_row ? 1 : 5);
    }
    model_allocate_samples(part, level);
    for (size_t c = 0; c < part->channel_count; c++) {
        const size_t width = level->box.width / part->channels[c].x_sampling;
        const size_t size = hexr_type_size(part->channels[c].type);
        const size_t count = model_sample_count(part, level, c);
        for (size_t i = 0; i < count; i++) {
            const uint32_t bits = generate_sample(part->channels[c].type, content,
                                                  i % width + 5 * c, i / width, seed);
            memcpy(level->samples[c] + i * size, &bits, size);
        }
    }
}

model_part *model_generate(model *file, const char *name, hexr_layout layout, const char *channels,
                           model_content content, uint64_t seed)
{
    hexr_header *header = NULL;
    assert_ok(hexr_header_new(&layout, NULL, &header, &test_error));
    model_part *part = model_add_part(file, name, hexr_header_layout(header));
    add_listed_channels(part, channels);
    for (uint32_t i = 0; i < hexr_header_level_count(header); i++) {
        const hexr_region level = hexr_header_level(header, i);
        fill_level(part, model_add_level(part, level.level_x, level.level_y, level.box), content,
                   &seed);
    }
    hexr_header_free(header);
    return part;
}

static double sample_value(hexr_type type, const uint8_t *bytes)
{
    float value = 0;
    if (type == HEXR_HALF) {
        value = hexr_half_to_float((hexr_half)(bytes[0] | bytes[1] << 8));
    } else {
        memcpy(&value, bytes, sizeof value);
    }
    return isinf(value) ? copysign(65536, value) : value;
}

static bool dwa_may_differ(const model_part *part, const hexr_channel *channel)
{
    static const char *const lossy[] = {"R", "G", "B", "Y", "RY", "BY"};
    const char *dot = strrchr(channel->name, '.');
    bool listed = false;
    for (size_t i = 0; i < sizeof lossy / sizeof lossy[0]; i++) {
        listed |= strcmp(dot != NULL ? dot + 1 : channel->name, lossy[i]) == 0;
    }
    return listed && channel->type != HEXR_UINT &&
           (part->layout.compression == HEXR_COMPRESSION_DWAA ||
            part->layout.compression == HEXR_COMPRESSION_DWAB);
}

/* The inverse DCT is not specified to the bit, and the transfer curve magnifies one step of
 * rounding to 1%. Without that curve, a block's large values leave noise on its small ones. */
static void assert_same_samples(const model_part *part, size_t c, const uint8_t *a,
                                const uint8_t *b, size_t count, bool across_decoders)
{
    const hexr_channel *channel = &part->channels[c];
    const size_t size = hexr_type_size(channel->type);
    if (memcmp(a, b, count * size) == 0) {
        return;
    }
    const bool tolerant = across_decoders && dwa_may_differ(part, channel);
    double noise = 0x1p-22;
    for (size_t i = 0; tolerant && channel->perceptually_linear && i < count; i++) {
        noise = fmax(noise, 0x1p-18 * fabs(sample_value(channel->type, a + i * size)));
    }
    size_t differing = 0;
    for (size_t i = 0; i < count; i++) {
        if (memcmp(a + i * size, b + i * size, size) == 0) {
            continue;
        }
        const double x = sample_value(channel->type, a + i * size);
        const double y = sample_value(channel->type, b + i * size);
        if (!tolerant || !(fabs(x - y) <= 0.01 * fmax(fabs(x), fabs(y)) + noise)) {
            fail_msg("sample %zu of channel %s is %.9g and %.9g", i, channel->name, x, y);
        }
        differing++;
    }
    assert_true(channel->perceptually_linear || count < 10000 || differing <= count / 100);
}

static void assert_same_structure(const model_part *a, const model_part *b)
{
    assert_string_equal(a->name, b->name);
    assert_memory_equal(&a->layout.data_window, &b->layout.data_window, sizeof(hexr_box));
    assert_memory_equal(&a->layout.display_window, &b->layout.display_window, sizeof(hexr_box));
    assert_int_equal(a->layout.compression, b->layout.compression);
    assert_int_equal(a->layout.line_order, b->layout.line_order);
    assert_int_equal(a->layout.deep, b->layout.deep);
    assert_int_equal(a->layout.tiling.width, b->layout.tiling.width);
    assert_int_equal(a->layout.tiling.height, b->layout.tiling.height);
    assert_int_equal(a->layout.tiling.levels, b->layout.tiling.levels);
    assert_int_equal(a->layout.tiling.round_up, b->layout.tiling.round_up);
    require(a->level_count == b->level_count && a->channel_count == b->channel_count);
    for (size_t c = 0; c < a->channel_count; c++) {
        assert_string_equal(a->channels[c].name, b->channels[c].name);
        assert_int_equal(a->channels[c].type, b->channels[c].type);
        assert_int_equal(a->channels[c].x_sampling, b->channels[c].x_sampling);
        assert_int_equal(a->channels[c].y_sampling, b->channels[c].y_sampling);
        assert_int_equal(a->channels[c].perceptually_linear, b->channels[c].perceptually_linear);
    }
}

void model_assert_equal(const model *a, const model *b, bool across_decoders)
{
    require(a->part_count == b->part_count);
    for (uint32_t p = 0; p < a->part_count; p++) {
        const model_part *part = &a->parts[p];
        assert_same_structure(part, &b->parts[p]);
        for (size_t l = 0; l < part->level_count; l++) {
            const model_level *x = &part->levels[l];
            const model_level *y = &b->parts[p].levels[l];
            assert_true(x->x == y->x && x->y == y->y);
            assert_memory_equal(&x->box, &y->box, sizeof(hexr_box));
            if (part->layout.deep) {
                assert_memory_equal(x->counts, y->counts,
                                    (size_t)x->box.width * x->box.height * sizeof(uint32_t));
            }
            for (size_t c = 0; c < part->channel_count; c++) {
                assert_same_samples(part, c, x->samples[c], y->samples[c],
                                    model_sample_count(part, x, c), across_decoders);
            }
        }
    }
}

/* Writes a file whose layout and samples the input gives, and reads it back. */
#include "support/model.h"
#include "support/test.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { SETTINGS = 8 };

static void fill(model_part *part, const uint8_t *bytes, size_t size)
{
    size_t next = 0;
    for (size_t l = 0; l < part->level_count; l++) {
        for (size_t c = 0; c < part->channel_count; c++) {
            const size_t length = model_sample_count(part, &part->levels[l], c) *
                                  hexr_type_size(part->channels[c].type);
            for (size_t i = 0; i < length; i++) {
                part->levels[l].samples[c][i] = bytes[next];
                next = next + 1 < size ? next + 1 : 0;
            }
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const channels[] = {"Y:h", "A:h B:h G:h R:h", "B:f G:f R:f",
                                           "Y:hl Z:f id:u"};
    if (size <= SETTINGS) {
        return 0;
    }
    const bool deep = data[0] >= 240;
    const bool tiled = data[1] >= 192;
    const uint32_t width = 1 + data[2] * (tiled || data[3] >= 32 ? 1U : 8U) / 4;
    hexr_layout layout = {
        .data_window = {data[4] - 128, data[5] - 128, width, 1 + data[3] % 40U},
        .compression = HEXR_COMPRESSION_NONE + data[0] % (deep ? 3U : 13U),
        .line_order = (hexr_line_order)(data[6] % (tiled ? 3 : 2)),
        .deep = deep,
    };
    if (tiled) {
        layout.tiling =
            (hexr_tiling){8 + data[4] % 32U, 8 + data[5] % 32U, data[1] % 3U, data[1] % 2};
    }
    model file = {0};
    fill(model_generate(&file, "", layout, channels[data[7] % 4], deep ? MODEL_NOISE : MODEL_FLAT,
                        data[7]),
         data + SETTINGS, size - SETTINGS);

    const hexr_context context = {.threads = 1};
    const hexr_write_options options = {.context = &context,
                                        .effort =
                                            (hexr_effort)(data[7] >= 240 ? 2 : data[7] / 4 % 2),
                                        .dwa_level = (float)(data[1] * data[6])};
    hexr_buffer bytes = {0};
    model back;
    assert_ok(model_write(&file, hexr_to_memory(&bytes), &options, data[6] / 16U, &test_error));
    assert_ok(model_read(hexr_from_memory(bytes.data, bytes.size),
                         &(hexr_read_options){.context = &context}, &back, &test_error));
    if (!hexr_compression_describe(layout.compression)->lossy) {
        model_assert_equal(&file, &back, false);
    }
    model_free(&back);
    model_free(&file);
    free(bytes.data);
    return 0;
}

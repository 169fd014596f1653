/* Leaving the choice of compression to the library. */
#include "support/model.h"
#include "support/specimen.h"

#include <stdlib.h>

static uint64_t size_with(hexr_reader *reader, const char *part, hexr_compression compression,
                          hexr_compression *taken)
{
    const hexr_convert_options options = {HEXR_TYPES_KEEP, compression, .part = part};
    hexr_report *report = NULL;
    assert_ok(hexr_verify(reader, &options, &report, &test_error));
    assert_true(report->passed && !report->channels[0].lossy);
    const uint64_t size = report->file_bytes;
    *taken = report->channels[0].compression;
    hexr_report_free(report);
    return size;
}

static void each_part_comes_within_two_percent_of_its_best(void **state)
{
    (void)state;
    static const char *const names[] = {"photo", "flat", "tiles", "chroma", "deep"};
    const hexr_box box = {0, -6, 150, 600};
    model file = {0};
    model_generate(&file, names[0], (hexr_layout){box}, "B:h G:h R:h", MODEL_SMOOTH, 1);
    model_generate(&file, names[1], (hexr_layout){box}, "Z:f id:u", MODEL_FLAT, 2);
    model_generate(&file, names[2], (hexr_layout){box, .tiling = {48, 48}}, "Y:f", MODEL_SMOOTH, 3);
    model_generate(&file, names[3], (hexr_layout){box}, "C:h3x3 Y:h", MODEL_SMOOTH, 4);
    model_generate(&file, names[4], (hexr_layout){{0, 0, 40, 70}, box, .deep = true}, "A:h Z:f",
                   MODEL_SMOOTH, 5);
    specimen *in = specimen_open(model_bytes(&file), 2);
    specimen *out =
        specimen_convert(in, &(hexr_convert_options){HEXR_TYPES_KEEP, HEXR_COMPRESSION_SMALLEST});
    uint32_t all_taken = 0;
    for (uint32_t part = 0; part < 5; part++) {
        hexr_compression taken = HEXR_COMPRESSION_DEFAULT;
        const uint64_t size = size_with(in->reader, names[part], HEXR_COMPRESSION_SMALLEST, &taken);
        assert_int_equal(hexr_header_layout(hexr_reader_header(out->reader, part))->compression,
                         taken);
        all_taken |= 1U << taken;
        const hexr_compression_info *info = NULL;
        for (hexr_compression each = HEXR_COMPRESSION_NONE;
             (info = hexr_compression_describe(each)) != NULL; each++) {
            if (info->supported && !info->lossy && (info->deep || part < 4)) {
                assert_in_range(size, 1,
                                size_with(in->reader, names[part], each, &taken) * 102 / 100);
            }
        }
    }
    /* No one compression wins. */
    assert_true((all_taken & (all_taken - 1)) != 0);
    specimen_free(out);
    specimen_free(in);
    model_free(&file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_part_comes_within_two_percent_of_its_best)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

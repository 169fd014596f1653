/* Attributes of every type pass between hexr and OpenEXR. */
#include "interop/oracle.h"
#include "support/test.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct fixture {
    hexr_buffer bytes;
    hexr_reader *reader;
    const hexr_header *header;
} fixture;

static int open_file(void **state)
{
    fixture *own = zeroed(1, sizeof *own);
    own->bytes = oracle_write_all_attributes();
    assert_ok(hexr_reader_open(hexr_from_memory(own->bytes.data, own->bytes.size), NULL,
                               &own->reader, &test_error));
    own->header = hexr_reader_header(own->reader, 0);
    *state = own;
    return 0;
}

static int close_file(void **state)
{
    fixture *own = *state;
    hexr_reader_close(own->reader);
    free(own->bytes.data);
    free(own);
    return 0;
}

static const hexr_attribute *of_type(void **state, const char *type_name)
{
    char name[64];
    snprintf(name, sizeof name, "my %s", type_name);
    const hexr_attribute *found = hexr_header_find(((const fixture *)*state)->header, name);
    require(found != NULL);
    assert_int_not_equal(found->type, HEXR_ATTRIBUTE_OPAQUE);
    assert_string_equal(hexr_attribute_type_name(found), type_name);
    return found;
}

static void numbers_vectors_and_matrices_have_their_values(void **state)
{
    static const struct {
        const char *names[3]; /* of int, float and double; NULL where there is no such type */
        size_t count;
    } shapes[] = {
        {{"int", "float", "double"}, 1}, {{"v2i", "v2f", "v2d"}, 2},  {{"v3i", "v3f", "v3d"}, 3},
        {{"box2i", "box2f", NULL}, 4},   {{NULL, "m33f", "m33d"}, 9}, {{NULL, "m44f", "m44d"}, 16},
    };
    for (size_t s = 0; s < sizeof shapes / sizeof shapes[0]; s++) {
        const char *const *names = shapes[s].names;
        for (int32_t i = 0; i < (int32_t)shapes[s].count; i++) {
            assert_true(!names[0] || of_type(state, names[0])->value.ints[i] == i + 1);
            assert_true(!names[1] || of_type(state, names[1])->value.floats[i] == (float)(i + 1));
            assert_true(!names[2] || of_type(state, names[2])->value.doubles[i] == i + 1);
        }
    }
}

static void texts_and_lists_have_their_values(void **state)
{
    const hexr_string string = of_type(state, "string")->value.string;
    assert_int_equal(string.length, 3);
    assert_memory_equal(string.text, "a\0b", 4);

    const hexr_string_vector strings = of_type(state, "stringvector")->value.string_vector;
    assert_int_equal(strings.count, 3);
    assert_string_equal(strings.items[0].text, "left");
    assert_string_equal(strings.items[1].text, "");
    assert_string_equal(strings.items[2].text, "right");

    const hexr_float_vector floats = of_type(state, "floatvector")->value.float_vector;
    assert_true(floats.count == 2 && floats.items[0] == 0.5F && floats.items[1] == -2);

    const hexr_preview preview = of_type(state, "preview")->value.preview;
    assert_true(preview.width == 2 && preview.height == 1);
    assert_memory_equal(preview.rgba, "\1\2\3\4\5\6\7\10", 8);

    const hexr_channel_list list = of_type(state, "chlist")->value.channel_list;
    assert_int_equal(list.count, 1);
    assert_string_equal(list.items[0].name, "id");
    assert_true(list.items[0].type == HEXR_UINT && list.items[0].perceptually_linear);
    assert_true(list.items[0].x_sampling == 2 && list.items[0].y_sampling == 3);
}

static void codes_and_records_have_their_values(void **state)
{
    const hexr_rational rate = of_type(state, "rational")->value.rational;
    assert_true(rate.numerator == -24000 && rate.denominator == 1001);
    const hexr_chromaticities primaries = of_type(state, "chromaticities")->value.chromaticities;
    assert_true(primaries.red[0] == 1 && primaries.green[1] == 4 && primaries.white[1] == 8);
    assert_int_equal(of_type(state, "compression")->value.code, HEXR_COMPRESSION_PIZ - 1);
    assert_int_equal(of_type(state, "lineOrder")->value.code, HEXR_LINES_DECREASING);
    assert_int_equal(of_type(state, "envmap")->value.code, 1);
    assert_int_equal(of_type(state, "deepImageState")->value.code, 3);
    const hexr_tiling tiling = of_type(state, "tiledesc")->value.tiling;
    assert_true(tiling.width == 8 && tiling.height == 4);
    assert_true(tiling.levels == HEXR_LEVELS_RIPMAP && tiling.round_up);
    const hexr_keycode key = of_type(state, "keycode")->value.keycode;
    assert_true(key.maker == 1 && key.count == 4 && key.perforations_per_count == 70);
    const hexr_timecode time = of_type(state, "timecode")->value.timecode;
    assert_int_equal(time.time, 0x12345623 | 1 << 6);
    assert_int_equal(time.user_bits, 0x21);
}

static void values_set_through_their_types_reach_openexr_unchanged(void **state)
{
    const fixture *own = *state;
    hexr_attribute attributes[64];
    const size_t count = hexr_header_attribute_count(own->header);
    require(count > 30 && count <= 64);
    for (size_t i = 0; i < count; i++) {
        attributes[i] = *hexr_header_attribute(own->header, i);
    }
    float sample = 0;
    const hexr_image image = {.width = 1, .height = 1, .channels = 1, .pixels = &sample};
    const hexr_save_options options = {.attributes = attributes, .attribute_count = count};
    hexr_buffer written = {0};
    assert_ok(hexr_save(hexr_to_memory(&written), &image, &options, &test_error));
    char *wanted = oracle_attributes(own->bytes);
    char *got = oracle_attributes(written);
    assert_string_equal(got, wanted);
    free(wanted);
    free(got);
    free(written.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_vectors_and_matrices_have_their_values),
        cmocka_unit_test(texts_and_lists_have_their_values),
        cmocka_unit_test(codes_and_records_have_their_values),
        cmocka_unit_test(values_set_through_their_types_reach_openexr_unchanged),
    };
    return cmocka_run_group_tests(tests, open_file, close_file);
}

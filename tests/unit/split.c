/* A plain file for each layer. */
#include "support/specimen.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_FILES = 12 };

typedef struct shelf {
    size_t count, refused; /* the latter counts from 1 */
    char names[512];       /* each followed by a space */
    hexr_buffer files[MOST_FILES];
} shelf;

static hexr_status sink_for(void *user, const char *name, hexr_sink *sink, hexr_error *error)
{
    (void)error;
    shelf *all = user;
    require(all->count < MOST_FILES);
    const size_t length = strlen(all->names);
    (void)snprintf(all->names + length, sizeof all->names - length, "%s ", name);
    *sink = hexr_to_memory(&all->files[all->count++]);
    return all->count == all->refused ? HEXR_ERROR_IO : HEXR_OK;
}

static shelf split(const specimen *in, hexr_convert_options options)
{
    shelf all = {0};
    options.verify = true;
    assert_ok(hexr_convert_split(in->reader, sink_for, &all, &options, NULL, &test_error));
    return all;
}

static void clear(shelf *all)
{
    for (size_t i = 0; i < all->count; i++) {
        free(all->files[i].data);
    }
}

/* `pairs` are a channel of the file and the input's that it equals, or NULL for zeros. */
static void assert_layer(shelf *all, size_t index, const specimen *in, bool data,
                         const char *const *pairs, size_t count)
{
    specimen *out = specimen_open(all->files[index], 1);
    all->files[index] = (hexr_buffer){0};
    const hexr_header *header = hexr_reader_header(out->reader, 0);
    const hexr_layout *layout = hexr_header_layout(header);
    const size_t size = (size_t)layout->data_window.width * layout->data_window.height * 4;
    assert_int_equal(hexr_header_channels(header).count, count);
    assert_int_equal(hexr_reader_color_space(out->reader, 0).data, data);
    assert_false(layout->deep);
    for (size_t i = 0; i < count; i++) {
        uint32_t *got = specimen_plane(out, 0, 0, pairs[2 * i]);
        uint32_t *wanted =
            pairs[2 * i + 1] != NULL ? specimen_plane(in, 0, 0, pairs[2 * i + 1]) : zeroed(size, 1);
        assert_memory_equal(got, wanted, size);
        free(got);
        free(wanted);
    }
    specimen_free(out);
}

static const specimen_part render = {.layout.data_window = {2, 3, 33, 70},
                                     .channels = {HALF_CHANNEL("half.R"), HALF_CHANNEL("half.G"),
                                                  HALF_CHANNEL("half.B"), HALF_CHANNEL("half.A"),
                                                  FLOAT_CHANNEL("Z"), FLOAT_CHANNEL("motion.u"),
                                                  FLOAT_CHANNEL("motion.v"), UINT_CHANNEL("id")},
                                     .sample = specimen_noise};

static void each_layer_becomes_rgba_or_grey_with_all_its_bits(void **state)
{
    (void)state;
    specimen *in = specimen_make(&render, 1);
    shelf all = split(in, (hexr_convert_options){0});
    assert_string_equal(all.names, "Z id half motion ");
    assert_layer(&all, 0, in, true, (const char *[]){"Y", "Z"}, 1);
    assert_layer(&all, 2, in, false,
                 (const char *[]){"R", "half.R", "G", "half.G", "B", "half.B", "A", "half.A"}, 4);
    assert_layer(&all, 1, in, true, (const char *[]){"Y", "id"}, 1);
    assert_layer(&all, 3, in, true, (const char *[]){"R", "motion.u", "G", "motion.v", "B", NULL},
                 3);

    all = split(in,
                (hexr_convert_options){.channels = (const char *[]){"half.G"}, .channel_count = 1});
    assert_int_equal(all.count, 1);
    assert_layer(&all, 0, in, false, (const char *[]){"Y", "half.G"}, 1);
    specimen_free(in);
}

static void deep_layers_are_flattened(void **state)
{
    (void)state;
    const specimen_part part = {
        .layout = {{0, 0, 9, 9}, .deep = true},
        .channels = {FLOAT_CHANNEL("Y"), FLOAT_CHANNEL("A"), FLOAT_CHANNEL("Z")},
        .sample = specimen_ramp,
        .count = specimen_few};
    specimen *in = specimen_make(&part, 1);
    shelf all = split(in, (hexr_convert_options){.types = HEXR_TYPES_KEEP});
    assert_layer(&all, 0, in, false, (const char *[]){"Y", "Y", "A", "A"}, 2);
    assert_layer(&all, 1, in, true, (const char *[]){"Y", "Z"}, 1);
    specimen_free(in);
}

static void names_are_safe_and_distinct(void **state)
{
    (void)state;
    const specimen_part part = {.layout.data_window = {0, 0, 2, 2},
                                .channels = {HALF_CHANNEL("-rf"), HALF_CHANNEL("../../x.R"),
                                             HALF_CHANNEL("A b.R"), HALF_CHANNEL("C:\\y\n#.R"),
                                             HALF_CHANNEL("a/b.R"), HALF_CHANNEL("a_b_5.R"),
                                             HALF_CHANNEL("nul.R"), HALF_CHANNEL("\xc3\xa9\xff.R")},
                                .sample = specimen_ramp};
    specimen *in = specimen_make(&part, 1);
    shelf all = split(in, (hexr_convert_options){0});
    assert_string_equal(all.names, "_rf _._.__x A_b C__y__ a_b_5 a_b_5_6 _nul \xc3\xa9_ ");
    clear(&all);
    specimen_free(in);
}

static void parts_lend_their_names(void **state)
{
    (void)state;
    specimen_part parts[2] = {render, render};
    parts[0].attributes[0] = (hexr_attribute)TEXT_ATTRIBUTE("name", "left");
    parts[1].attributes[0] = (hexr_attribute)TEXT_ATTRIBUTE("name", "key light");
    parts[1].channels[4].name = NULL;
    specimen *in = specimen_make(parts, 2);
    shelf all = split(in, (hexr_convert_options){0});
    assert_string_equal(all.names, "left.Z left.id left.half left.motion key_light ");
    clear(&all);
    specimen_free(in);
}

static bool read_counted(void *user, uint64_t offset, void *bytes, size_t size)
{
    specimen *in = user;
    in->log.count += size;
    return memcpy(bytes, in->file.data + offset, size) != NULL;
}

static void the_input_is_read_once_and_a_failure_leaves_nothing(void **state)
{
    (void)state;
    specimen *in = specimen_make(&render, 1);
    hexr_reader *reader = NULL;
    assert_ok(hexr_reader_open(hexr_from_callback(read_counted, in, in->file.size), NULL, &reader,
                               &test_error));
    in->log.count = 0;
    shelf all = {0};
    assert_ok(hexr_convert_split(reader, sink_for, &all, NULL, NULL, &test_error));
    assert_in_range(in->log.count, in->file.size * 9 / 10, in->file.size);
    clear(&all);
    all = (shelf){.refused = 3};
    assert_fails(hexr_convert_split(reader, sink_for, &all, NULL, NULL, &test_error), HEXR_ERROR_IO,
                 "caller");
    assert_true(all.files[0].data == NULL && all.files[1].data == NULL);
    hexr_reader_close(reader);
    specimen_free(in);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_layer_becomes_rgba_or_grey_with_all_its_bits),
        cmocka_unit_test(deep_layers_are_flattened),
        cmocka_unit_test(names_are_safe_and_distinct),
        cmocka_unit_test(parts_lend_their_names),
        cmocka_unit_test(the_input_is_read_once_and_a_failure_leaves_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

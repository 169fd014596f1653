/* What the reader tolerates and refuses in a header, on files assembled byte by byte. */
#include "support/test.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct file {
    uint8_t bytes[8192];
    size_t size;
} file;

/* One half channel, Y. */
#define CHANNEL_Y "Y\0\1\0\0\0\0\0\0\0\1\0\0\0\1\0\0\0"
#define CHANNEL_A "A\0\1\0\0\0\0\7\7\7\1\0\0\0\1\0\0\0"

static void put(file *to, const void *bytes, size_t size)
{
    memcpy(to->bytes + to->size, bytes, size);
    to->size += size;
}

static void put32(file *to, uint32_t value)
{
    put(to, &value, sizeof value);
}

static void put_attribute(file *to, const char *name, const char *type, const void *value,
                          uint32_t size)
{
    put(to, name, strlen(name) + 1);
    put(to, type, strlen(type) + 1);
    put32(to, size);
    put(to, value, size);
}

/* For a value written as a string literal. */
#define PUT(to, name, type, literal) put_attribute(to, name, type, literal, sizeof(literal) - 1)

static void put_window(file *to, int32_t right, int32_t bottom)
{
    put_attribute(to, "dataWindow", "box2i", (int32_t[]){0, 0, right, bottom}, 16);
}

static void put_basics(file *to)
{
    PUT(to, "channels", "chlist", CHANNEL_Y "\0");
    PUT(to, "compression", "compression", "\0");
    put_window(to, 0, 0);
}

/* A file of one pixel that has only the attributes without a default. */
static file start(uint32_t version)
{
    file made = {.size = 0};
    put(&made, "\x76\x2f\x31\x01", 4);
    put32(&made, version);
    put_basics(&made);
    return made;
}

/* Ends the header, and adds the table and a chunk whose samples are 1, 2 and so on. */
static void finish(file *to, uint32_t samples)
{
    put(to, "", 1);
    put32(to, (uint32_t)to->size + 8);
    put32(to, 0);
    put32(to, 0);
    put32(to, 2 * samples);
    for (uint32_t i = 0; i < samples; i++) {
        put(to, &(hexr_half){hexr_float_to_half((float)(i + 1))}, 2);
    }
}

static hexr_reader *open_file(const file *from)
{
    hexr_reader *reader = NULL;
    assert_ok(
        hexr_reader_open(hexr_from_memory(from->bytes, from->size), NULL, &reader, &test_error));
    return reader;
}

static float read_y(hexr_reader *reader)
{
    float value = 0;
    const hexr_read_slice slice = {.channel = "Y", .type = HEXR_FLOAT, .data = &value};
    assert_ok(hexr_reader_read(reader, NULL, &slice, 1, &test_error));
    return value;
}

static void refuse(file *bad, const hexr_context *context, hexr_status status, const char *words)
{
    finish(bad, 1);
    hexr_reader *reader = NULL;
    const hexr_read_options options = {.context = context};
    assert_fails(
        hexr_reader_open(hexr_from_memory(bad->bytes, bad->size), &options, &reader, &test_error),
        status, words);
    assert_null(reader);
}

static void missing_attributes_get_their_defaults(void **state)
{
    (void)state;
    file made = start(2);
    finish(&made, 1);
    put(&made, "trailing bytes", 14);
    hexr_reader *reader = open_file(&made);
    const hexr_header *header = hexr_reader_header(reader, 0);
    assert_int_equal(hexr_header_layout(header)->display_window.width, 64);
    assert_true(hexr_header_find(header, "pixelAspectRatio")->value.floats[0] == 1);
    assert_true(read_y(reader) == 1);
    hexr_reader_close(reader);
}

static void the_mistakes_of_old_tools_are_tolerated(void **state)
{
    (void)state;
    file made = start(2);
    PUT(&made, "type", "string", "deeptile");
    PUT(&made, "tiles", "tiledesc", "\4\0\0\0\4\0\0\0\1");
    PUT(&made, "tiles", "tiledesc", "\4\0\0\0\4\0\0\0\x77");
    PUT(&made, "chunkCount", "int", "\x63\0\0\0");
    PUT(&made, "lineOrder", "lineOrder", "\x09");
    PUT(&made, "a name of more than thirty-one bytes without the flag", "int", "\1\0\0\0");
    PUT(&made, "channels", "chlist", CHANNEL_A "\0");
    PUT(&made, "owner", "string", "first");
    PUT(&made, "owner", "string", "last");
    PUT(&made, "name", "string", "first");
    PUT(&made, "name", "string", "last");
    finish(&made, 2);
    hexr_reader *reader = open_file(&made);
    const hexr_header *header = hexr_reader_header(reader, 0);
    const hexr_layout *layout = hexr_header_layout(header);
    assert_true(!layout->deep && layout->tiling.width == 0);
    assert_int_equal(layout->line_order, HEXR_LINES_INCREASING);
    assert_string_equal(hexr_header_string(header, "owner"), "last");
    assert_string_equal(hexr_header_string(header, "name"), "first");
    assert_true(read_y(reader) == 2); /* A was listed later, and is stored first */
    hexr_reader_close(reader);
}

static void unknown_and_newer_attributes_pass_through_byte_for_byte(void **state)
{
    (void)state;
    file made = start(2);
    PUT(&made, "secret", "studio type", "\0\xff\1");
    PUT(&made, "blob", "bytes", "\4\0\0\0json{}");
    finish(&made, 1);
    hexr_reader *reader = open_file(&made);
    hexr_buffer copy = {0};
    assert_ok(hexr_convert(reader, hexr_to_memory(&copy), NULL, NULL, &test_error));
    const hexr_bytes blob = hexr_header_find(hexr_reader_header(reader, 0), "blob")->value.bytes;
    assert_string_equal(blob.hint.text, "json");
    assert_true(blob.size == 2 && memcmp(blob.data, "{}", 2) == 0);
    hexr_reader_close(reader);
    static const char secret[] = "secret\0studio type\0\3\0\0\0\0\xff\1";
    assert_non_null(memmem(copy.data, copy.size, secret, sizeof secret - 1));
    free(copy.data);
}

static void a_part_of_unknown_type_is_left_out(void **state)
{
    (void)state;
    file made = start(0x1002);
    PUT(&made, "name", "string", "future");
    PUT(&made, "type", "string", "hologram");
    PUT(&made, "chunkCount", "int", "\1\0\0\0");
    put(&made, "", 1);
    put_basics(&made);
    PUT(&made, "name", "string", "picture");
    PUT(&made, "type", "string", "scanlineimage");
    put(&made, "\0", 2);
    const uint64_t chunk = made.size + 16;
    put(&made, (uint64_t[]){chunk + 14, chunk}, 16);
    put(&made, "\1\0\0\0\0\0\0\0\2\0\0\0\0\x44unknown", 21);

    warning_log log;
    const hexr_context context = warning_context(&log);
    hexr_reader *reader = NULL;
    assert_ok(hexr_reader_open(hexr_from_memory(made.bytes, made.size),
                               &(hexr_read_options){.context = &context}, &reader, &test_error));
    assert_int_equal(hexr_reader_part_count(reader), 1);
    assert_non_null(strstr(log.text, "hologram"));
    assert_true(read_y(reader) == 4);
    hexr_reader_close(reader);
}

static void broken_attributes_are_named(void **state)
{
    (void)state;
#define CASE(name, type, literal, status, words)                                                   \
    {                                                                                              \
        name, type, literal, sizeof(literal) - 1, HEXR_ERROR_##status, words                       \
    }
    static const struct {
        const char *name, *type, *value;
        uint32_t size;
        hexr_status status;
        const char *words;
    } cases[] = {
        CASE("x", "v2f", "\0\0\0\0", CORRUPT, "attribute \"x\": 4 bytes is the wrong size"),
        CASE("x", "stringvector", "\5\0\0\0ab", CORRUPT, "wrong size"),
        CASE("x", "floatvector", "abc", CORRUPT, "wrong size"),
        CASE("x", "preview", "\0\0\0\x40\0\0\0\x40", CORRUPT, "wrong size"),
        CASE("x", "bytes", "\xff\xff\xff\xff", CORRUPT, "wrong size"),
        CASE("x", "keycode", "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0", CORRUPT,
             "key code"),
        CASE("\x1b[2J\xff", "int", "", CORRUPT, "\"\\x1b[2J\\xff\""),
        CASE("dataWindow", "string", "all", CORRUPT, "must be of type box2i"),
        CASE("dataWindow", "box2i", "\1\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0", CORRUPT, "ends before"),
        CASE("displayWindow", "box2i", "\0\0\0\x80\0\0\0\0\xff\xff\xff\x7f\0\0\0\0", CORRUPT,
             "from the origin"),
        CASE("pixelAspectRatio", "float", "\0\0\0\0", CORRUPT, "pixelAspectRatio"),
        CASE("screenWindowWidth", "float", "\0\0\x80\xbf", CORRUPT, "screenWindowWidth"),
        CASE("compression", "compression", "\x63", UNSUPPORTED, "compression code 99"),
        CASE("channels", "chlist", CHANNEL_Y "\0", CORRUPT, "two channels are named \"Y\""),
        CASE("channels", "chlist", "Z\0\3\0\0\0\0\0\0\0\1\0\0\0\1\0\0\0\0", CORRUPT,
             "unknown sample type"),
        CASE("channels", "chlist", "Z\0\1\0\0\0\0\0\0\0\0\0\0\0\1\0\0\0\0", CORRUPT,
             "sampling below 1"),
        CASE("channels", "chlist", "Z\0\1\0\0\0\0\0\0\0\2\0\0\0\1\0\0\0\0", CORRUPT, "multiples"),
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        file bad = start(2);
        put_attribute(&bad, cases[i].name, cases[i].type, cases[i].value, cases[i].size);
        refuse(&bad, NULL, cases[i].status, cases[i].words);
    }
}

static void wrong_versions_and_flags_are_named(void **state)
{
    (void)state;
    static const struct {
        uint32_t version;
        hexr_status status;
        const char *words;
    } cases[] = {
        {3, HEXR_ERROR_UNSUPPORTED, "version 3"},
        {0x2002, HEXR_ERROR_UNSUPPORTED, "0x2000"},
        {0xA02, HEXR_ERROR_CORRUPT, "flagged both"},
        {0x202, HEXR_ERROR_CORRUPT, "no tile size"},
        {0x802, HEXR_ERROR_CORRUPT, "\"type\" is missing"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        file bad = start(cases[i].version);
        refuse(&bad, NULL, cases[i].status, cases[i].words);
    }
    file other = start(2);
    other.bytes[0] = 'P';
    refuse(&other, NULL, HEXR_ERROR_FORMAT, "not an OpenEXR file");
}

static void a_refusal_names_the_limit(void **state)
{
    (void)state;
    static const struct {
        hexr_limits limits;
        const char *words;
    } cases[] = {
        {{.dimension = 9}, "the width is 10, past the limit of 9 (hexr_limits.dimension)"},
        {{.pixels = 9}, "hexr_limits.pixels"},
        {{.channels = 1}, "hexr_limits.channels"},
        {{.header_bytes = 50}, "hexr_limits.header_bytes"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        file large = start(2);
        put_window(&large, 9, 0);
        PUT(&large, "channels", "chlist", CHANNEL_A "\0");
        refuse(&large, &(hexr_context){.limits = cases[i].limits}, HEXR_ERROR_LIMIT,
               cases[i].words);
    }
}

static void a_tiny_file_cannot_claim_a_huge_image(void **state)
{
    (void)state;
    const hexr_context context = {.limits = {.memory = 1 << 16}};
    file tall = start(2);
    put_window(&tall, 0, 9999999);
    refuse(&tall, &context, HEXR_ERROR_CORRUPT, "table of 10000000 chunk offsets");

    file sparse = {.size = 0};
    put(&sparse, "\x76\x2f\x31\x01\2\0\0\0", 8);
    PUT(&sparse, "channels", "chlist", "Y\0\1\0\0\0\0\0\0\0\0\x40\0\0\0\x40\0\0\0");
    put_window(&sparse, 16383, 16383);
    refuse(&sparse, &context, HEXR_ERROR_CORRUPT, "next to no samples");

    for (uint8_t code = 0; code < 10; code++) {
        file wide = start(2);
        put_window(&wide, 15999999, 0);
        put_attribute(&wide, "compression", "compression", &code, 1);
        finish(&wide, 1);
        hexr_image image;
        const hexr_load_options options = {.read = {.context = &context}};
        assert_fails(
            hexr_load(hexr_from_memory(wide.bytes, wide.size), &options, &image, &test_error),
            HEXR_ERROR_CORRUPT, "cannot hold");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(missing_attributes_get_their_defaults),
        cmocka_unit_test(the_mistakes_of_old_tools_are_tolerated),
        cmocka_unit_test(unknown_and_newer_attributes_pass_through_byte_for_byte),
        cmocka_unit_test(a_part_of_unknown_type_is_left_out),
        cmocka_unit_test(broken_attributes_are_named),
        cmocka_unit_test(wrong_versions_and_flags_are_named),
        cmocka_unit_test(a_refusal_names_the_limit),
        cmocka_unit_test(a_tiny_file_cannot_claim_a_huge_image),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Fuzzes headers and offset tables. An attribute that was read can be set again, from its value. */
#include "support/test.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void exercise(const hexr_header *header)
{
    hexr_header *copy = NULL;
    assert_ok(hexr_header_copy(header, &copy, &test_error));
    for (size_t i = 0; i < hexr_header_attribute_count(header); i++) {
        const hexr_attribute *each = hexr_header_attribute(header, i);
        assert_ok(hexr_header_set(copy, each, &test_error));
        require(hexr_header_find(copy, each->name)->type == each->type);
    }
    require(hexr_header_attribute_count(copy) == hexr_header_attribute_count(header));
    require(hexr_header_level(header, hexr_header_level_count(header) - 1).box.width > 0);
    hexr_header_free(copy);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const hexr_read_options options = {.context = &(hexr_context){.threads = 1}};
    hexr_reader *reader = NULL;
    hexr_error error;
    if (hexr_reader_open(hexr_from_memory(data, size), &options, &reader, &error) != HEXR_OK) {
        require(error.status != HEXR_ERROR_ARGUMENT && error.message[0] != '\0');
        require(strpbrk(error.message, "\n\r\x1b\xff") == NULL);
        return 0;
    }
    hexr_region gaps[2];
    (void)hexr_reader_missing(reader, gaps, 2);
    for (uint32_t part = 0; part < hexr_reader_part_count(reader); part++) {
        exercise(hexr_reader_header(reader, part));
        (void)hexr_reader_check(reader, part, &error);
        (void)hexr_reader_color_space(reader, part);
    }
    hexr_layer *layers = NULL;
    size_t count = 0;
    assert_ok(hexr_reader_layers(reader, &layers, &count, &test_error));
    hexr_free(NULL, layers);
    hexr_reader_close(reader);
    return 0;
}

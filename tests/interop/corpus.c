/* Every file of a corpus decodes to what OpenEXR gives, and survives conversion. */
#include "interop/oracle.h"
#include "support/files.h"
#include "support/test.h"

#include <ftw.h>
#include <stdlib.h>
#include <string.h>

static void (*check_file)(hexr_buffer bytes);
static size_t files_checked;

/* Those that it cannot read are held against their twins, by the tests of their compression. */
static bool oracle_can_read(hexr_buffer bytes)
{
    hexr_reader *reader = NULL;
    assert_ok(
        hexr_reader_open(hexr_from_memory(bytes.data, bytes.size), NULL, &reader, &test_error));
    const hexr_compression compression =
        hexr_header_layout(hexr_reader_header(reader, 0))->compression;
    hexr_reader_close(reader);
    return compression <= ORACLE_LAST_COMPRESSION;
}

static int visit(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status;
    (void)walk;
    const char *extension = strrchr(path, '.');
    if (kind == FTW_F && extension != NULL && strcmp(extension, ".exr") == 0) {
        print_message("%s\n", path + strlen(CORPUS_DIR "/"));
        const hexr_buffer bytes = read_file(path);
        if (oracle_can_read(bytes)) {
            check_file(bytes);
            files_checked++;
        }
        free(bytes.data);
    }
    return 0;
}

static void check_corpus(void (*check)(hexr_buffer bytes))
{
    check_file = check;
    files_checked = 0;
    assert_int_equal(nftw(CORPUS_DIR, visit, 8, 0), 0);
    assert_true(files_checked > 0);
}

static void check_decoding(hexr_buffer bytes)
{
    model ours;
    assert_ok(model_read(hexr_from_memory(bytes.data, bytes.size), NULL, &ours, &test_error));
    model theirs = oracle_read(bytes);
    model_assert_equal(&ours, &theirs, true);
    model_free(&ours);
    model_free(&theirs);
}

/* Leaves out the attributes that follow from the compression. */
static char *lasting_attributes(hexr_buffer bytes)
{
    static const char *const changing[] = {" compression ", " chunkCount ",
                                           " dwaCompressionLevel "};
    char *text = oracle_attributes(bytes);
    char *kept = text;
    for (const char *line = text; *line != '\0';) {
        const size_t length = strcspn(line, "\n") + 1;
        bool lasts = true;
        for (size_t i = 0; i < sizeof changing / sizeof changing[0]; i++) {
            lasts &= strncmp(line + strcspn(line, " "), changing[i], strlen(changing[i])) != 0;
        }
        if (lasts) {
            kept = (char *)memmove(kept, line, length) + length;
        }
        line += length;
    }
    *kept = '\0';
    return text;
}

static void check_conversion(hexr_buffer bytes)
{
    hexr_reader *reader = NULL;
    hexr_buffer converted = {0};
    const hexr_convert_options options = {.types = HEXR_TYPES_KEEP};
    assert_ok(
        hexr_reader_open(hexr_from_memory(bytes.data, bytes.size), NULL, &reader, &test_error));
    assert_ok(hexr_convert(reader, hexr_to_memory(&converted), &options, NULL, &test_error));
    hexr_reader_close(reader);

    model before = oracle_read(bytes);
    model after = oracle_read(converted);
    require(before.part_count == after.part_count);
    for (uint32_t p = 0; p < before.part_count; p++) {
        hexr_layout *layout = &after.parts[p].layout;
        assert_int_equal(layout->compression,
                         layout->deep ? HEXR_COMPRESSION_ZIPS : HEXR_COMPRESSION_ZIP);
        layout->compression = before.parts[p].layout.compression;
    }
    model_assert_equal(&before, &after, true);
    char *wanted = lasting_attributes(bytes);
    char *got = lasting_attributes(converted);
    assert_string_equal(got, wanted);
    free(wanted);
    free(got);
    model_free(&before);
    model_free(&after);
    free(converted.data);
}

static void every_file_decodes_as_in_openexr(void **state)
{
    (void)state;
    check_corpus(check_decoding);
}

static void converting_with_types_kept_changes_nothing_that_openexr_sees(void **state)
{
    (void)state;
    check_corpus(check_conversion);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_file_decodes_as_in_openexr),
        cmocka_unit_test(converting_with_types_kept_changes_nothing_that_openexr_sees),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Cut files, false sizes, and failing allocations, reads and writes, in every format. */
#include "support/ledger.h"
#include "support/textures.h"

#include <string.h>

enum { FILE_COUNT = 12 + HAVE_TIFF };

static bytes files[FILE_COUNT];

static int make_files(void **state)
{
    (void)state;
    static const uint16_t wide[48] = {1, 2, 3, 4, 5, 6, 7, 8, 9};
    static const uint8_t narrow[6] = {9, 200, 30, 40, 150, 60};
    PUT(&files[0], "#?RADIANCE\nEXPOSURE=2\n\n+X 2 -Y 8\n"
                   "\2\2\0\x08\x88\1\x88\2\x88\3\x88\x80"
                   "abcd\1\1\1\7");
    PUT(&files[1], "Pf\r\n1 2\r\n-1\r\nabcdefgh");
    const bytes curve = make_curve(0, (const double[]){2}, 1);
    const bytes profiles[] = {make_matrix_profile(p3_colorants, &curve),
                              make_table_profile(p3_colorants)};
    for (size_t i = 0; i < 2; i++) {
        bytes chunks = {0};
        put_profile_chunk(&chunks, &profiles[i]);
        files[2 + i] = make_png((png_spec){4, 3, 8, 6, i == 0, wide, &chunks});
        files[4 + i] = make_jpeg((jpeg_spec){2, 1, 3, i == 0, 1, narrow, NULL, 0});
    }
    files[6] = start_tga(10, 2, 2, 24, 0);
    PUT(&files[6], "\x81xyz\1xyzxyz");
    files[7] = start_bmp((bmp_spec){40, 1, 2, 32, 0, NULL});
    PUT(&files[7], "abcdefgh");
    files[8] = start_bmp((bmp_spec){40, 2, 2, 8, 1, &(const bytes){.size = 8}});
    PUT(&files[8], "\2\1\0\0\2\0\0\1");
    files[9] = start_dds((dds_spec){1, 1, 1, true, 41});
    put_zeros(&files[9], 24);
    static const bytes levels[] = {{.size = 48}, {.size = 12}};
    for (uint32_t i = 0; i < 2; i++) {
        files[10 + i] = make_ktx2((ktx2_spec){76, 2, 2, 6, 2, i == 0 && HAVE_ZSTD ? 2 : 3, 1, 1, 0,
                                              "KTXswizzle", "rrr1", levels});
    }
#if HAVE_TIFF
    files[FILE_COUNT - 1] = make_tiff(2, 2, 1);
#endif
    return 0;
}

/* Counts allocations, reads and writes together, and fails one of them. */
typedef struct saboteur {
    ledger book;
    const bytes *file;
} saboteur;

static bool is_spared(saboteur *plan)
{
    return ++plan->book.calls != plan->book.failing;
}

static bool read_bytes(void *user, uint64_t offset, void *data, size_t size)
{
    saboteur *plan = user;
    require(offset + size <= plan->file->size);
    memcpy(data, plan->file->data + offset, size);
    return is_spared(plan);
}

/* Opens the file and writes it in both formats. */
static hexr_status convert(saboteur *plan, hexr_limits limits)
{
    hexr_context context = ledger_context(&plan->book);
    context.limits = limits;
    const hexr_open_options options = {.read.context = &context};
    const hexr_export_options exporting = {.context = &context};
    const hexr_sink sink = hexr_to_callback(write_to_ledger, &plan->book, false);
    hexr_reader *reader = NULL;
    hexr_status status = hexr_open(hexr_from_callback(read_bytes, plan, plan->file->size), &options,
                                   &reader, &test_error);
    if (status == HEXR_OK) {
        status = hexr_export_radiance(reader, sink, &exporting, &test_error);
    }
    if (status == HEXR_OK) {
        status = hexr_export_pfm(reader, sink, &exporting, &test_error);
    }
    hexr_reader_close(reader);
    assert_int_equal(plan->book.live, 0);
    return status;
}

static void every_failure_is_reported_without_a_leak(void **state)
{
    (void)state;
    for (size_t i = 0; i < FILE_COUNT; i++) {
        saboteur whole = {.file = &files[i]};
        assert_ok(convert(&whole, (hexr_limits){0}));
        for (size_t doomed = 1; doomed <= whole.book.calls; doomed++) {
            const hexr_status status =
                convert(&(saboteur){.book.failing = doomed, .file = &files[i]}, (hexr_limits){0});
            if (status != HEXR_ERROR_MEMORY && status != HEXR_ERROR_IO) {
                fail_msg("file %zu, call %zu: %s", i, doomed, hexr_status_name(status));
            }
        }
    }
}

static void a_file_cut_at_any_byte_is_refused(void **state)
{
    (void)state;
    for (size_t i = 0; i < FILE_COUNT; i++) {
        for (bytes cut = files[i]; cut.size-- > 0;) {
            const hexr_status status = convert(&(saboteur){.file = &cut}, (hexr_limits){0});
            if (status != HEXR_ERROR_CORRUPT && status != HEXR_ERROR_FORMAT) {
                fail_msg("file %zu, %zu bytes: %s", i, cut.size, hexr_status_name(status));
            }
        }
    }
}

static void limits_apply_to_every_format(void **state)
{
    (void)state;
    for (size_t i = 0; i < FILE_COUNT; i++) {
        assert_fails(convert(&(saboteur){.file = &files[i]}, (hexr_limits){.pixels = 1}),
                     HEXR_ERROR_LIMIT, "hexr_limits.pixels");
    }
    for (size_t i = 0; i <= 2; i += 2) {
        assert_fails(convert(&(saboteur){.file = &files[i]}, (hexr_limits){.header_bytes = 20}),
                     HEXR_ERROR_LIMIT, "hexr_limits.header_bytes");
    }
}

static void a_tiny_file_that_claims_a_huge_image_costs_little(void **state)
{
    (void)state;
    static const uint8_t grey[1] = {0};
    bytes liars[] = {
        {0},
        {0},
        {0},
        {0},
        make_png((png_spec){20000, 20000, 8, 6, true, NULL, NULL}),
        make_png((png_spec){1 << 24, 1, 16, 6, false, NULL, NULL}),
        make_jpeg((jpeg_spec){2000, 30, 1, true, 0, grey, NULL, 59999}),
        start_dds((dds_spec){20000, 20000, 1, true, 10}),
        make_ktx2((ktx2_spec){97, 20000, 20000, 1, 1, 3, .levels = &(const bytes){.size = 8}}),
#if HAVE_TIFF
        make_tiff(20000, 20000, 1),
        make_tiff(20000, 20000, 5),
#endif
        start_tga(2, 20000, 20000, 24, 0),
        start_tga(10, 20000, 20000, 24, 0),
        start_bmp((bmp_spec){40, 20000, 20000, 24, 0, NULL}),
        start_bmp((bmp_spec){40, 20000, 20000, 8, 1, NULL})
    };
    PUT(&liars[0], "#?RADIANCE\n\n-Y 16000000 +X 4000\n");
    PUT(&liars[1], "#?RADIANCE\n\n+X 20 -Y 16000000\n");
    PUT(&liars[2], "PF\n200000 200000\n-1\n");
    PUT(&liars[3], "#?RADIANCE\n\n-Y 1 +X 16777216\nabcd\1\1\1\xff\1\1\1\xff\1\1\1\xff");
    for (size_t i = 0; i < sizeof liars / sizeof *liars; i++) {
        for (size_t k = 0; k < 50; k++) {
            PUT(&liars[i], "\0\1");
        }
        saboteur plan = {.file = &liars[i]};
        assert_fails(convert(&plan, (hexr_limits){0}), HEXR_ERROR_CORRUPT, "");
        assert_in_range(plan.book.largest, 1, 300000);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_file_cut_at_any_byte_is_refused),
        cmocka_unit_test(limits_apply_to_every_format),
        cmocka_unit_test(a_tiny_file_that_claims_a_huge_image_costs_little),
        cmocka_unit_test(every_failure_is_reported_without_a_leak),
    };
    return cmocka_run_group_tests(tests, make_files, NULL);
}

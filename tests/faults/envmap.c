/* Every allocation fails in turn while environment maps are resampled. */
#include "support/sphere.h"

#include <stdlib.h>

static hexr_status attempt(const specimen *in, const hexr_edit_options *edit, ledger *book,
                           hexr_buffer *out)
{
    const hexr_context context = ledger_context(book);
    const hexr_convert_options options = {
        .compression = HEXR_COMPRESSION_NONE, .mipmap = edit->size == 0, .edit = edit};
    hexr_reader *reader = NULL;
    hexr_status status =
        hexr_reader_open(hexr_from_memory(in->file.data, in->file.size),
                         &(hexr_read_options){.context = &context}, &reader, &test_error);
    hexr_buffer made = {0};
    if (status == HEXR_OK) {
        status = hexr_convert(reader, hexr_to_memory(&made), &options, NULL, &test_error);
    }
    hexr_reader_close(reader);
    *out = (hexr_buffer){zeroed(made.size, 1), made.size};
    if (made.data != NULL) {
        memcpy(out->data, made.data, made.size);
        hexr_free(&context, made.data);
    }
    assert_int_equal(book->live, 0);
    return status;
}

static void every_failure_is_reported_without_a_leak(void **state)
{
    (void)state;
    static const struct {
        sphere from;
        hexr_edit_options edit;
    } cases[] = {{{false, true, 12, 6}, {.size = 5, .envmap = HEXR_ENVMAP_CUBE}},
                 {{true, true, 3, 3}, {.size = 21, .envmap = HEXR_ENVMAP_LATLONG}},
                 {{false, false, 11, 5}, {0}}};
    const specimen_part part = {
        .channels = {FLOAT_CHANNEL("Y")},
        .attributes = {TEXT_ATTRIBUTE("colorInteropID", "srgb_rec709_scene")},
        .sample = specimen_ramp};
    for (size_t i = 0; i < HX_COUNT(cases); i++) {
        specimen *in = sphere_make(cases[i].from, part);
        ledger whole = {.stain = 1};
        hexr_buffer wanted;
        assert_ok(attempt(in, &cases[i].edit, &whole, &wanted));
        /* The last round has no failure. Its fresh memory is full of NaN, to no effect. */
        for (size_t failing = 1; failing <= whole.calls + 1; failing++) {
            ledger book = {.failing = failing, .stain = 0xff};
            hexr_buffer got;
            const hexr_status status = attempt(in, &cases[i].edit, &book, &got);
            require(status == HEXR_OK
                        ? got.size == wanted.size && memcmp(got.data, wanted.data, got.size) == 0
                        : status == HEXR_ERROR_MEMORY && failing <= whole.calls);
            free(got.data);
        }
        free(wanted.data);
        specimen_free(in);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_failure_is_reported_without_a_leak)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

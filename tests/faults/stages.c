/* Through every stage and into every format, each allocation, read and write fails in turn and each
 * report of progress cancels, with files and with pipes. */
#include "hexr/formats.h"
#include "support/model.h"
#include "support/saboteur.h"
#include "support/sphere.h"

#include <stdlib.h>

typedef enum input {
    RENDER,
    MIPMAP,
    DEEP,
    PANORAMA,
    CUBE,
    LONG,
    KTX2,
    DDS,
    RADIANCE,
    INPUTS
} input;

static hexr_buffer inputs[INPUTS];

typedef struct job {
    const char *name;
    input from;
    const char *format; /* or "split", or NULL only to verify */
    hexr_edit_options edit;
    hexr_convert_options convert;
    hexr_tonemap_options preview;
} job;

#define STORED .compression = HEXR_COMPRESSION_NONE
#if HAVE_ZSTD
#define SUPERCOMPRESSED .compression = HEXR_COMPRESSION_ZSTD
#else
#define SUPERCOMPRESSED STORED
#endif

static hexr_status prepare_view(void *user, const hexr_display_input *colors, const void **prepared,
                                hexr_error *error)
{
    (void)colors;
    (void)error;
    *prepared = user;
    return HEXR_OK;
}

static void apply_view(const void *prepared, float *red, float *green, float *blue, size_t count)
{
    (void)prepared;
    for (size_t i = 0; i < count; i++) {
        red[i] = green[i] = blue[i] = green[i] / 2;
    }
}

static const hexr_display_transform view = {.prepare = prepare_view, .apply = apply_view};

static const job stages[] = {
    {"fix", RENDER, "exr", .edit.fix_nonfinite = true, .convert = {STORED, .verify = true}},
    {"crop to a box", RENDER, "exr", .edit = {.crop = HEXR_CROP_BOX, .box = {-3, 2, 9, 12}}},
    {"crop to the display", RENDER, "exr", .edit.crop = HEXR_CROP_DISPLAY},
    {"crop deep pixels", DEEP, "exr", .edit = {.crop = HEXR_CROP_AUTO, .color_space = "acescg"}},
    {"colour", RENDER, "exr", .edit = {.color_space = "hlg_rec2020_display", .exposure = 1}},
    {"enlarge", RENDER, "exr", .edit = {.width = 25, .height = 9, .filter = HEXR_FILTER_LANCZOS}},
    {"levels after a resize", MIPMAP, "exr", .edit.scale = 0.7F, .convert = {STORED}},
    {"levels anew", MIPMAP, "exr", .edit.filter = HEXR_FILTER_NEAREST, .convert.mipmap = true},
    {"scanlines", MIPMAP, "exr", .convert.scanlines = true},
    {"to a cube",
     PANORAMA,
     "exr",
     {.size = 3, .envmap = HEXR_ENVMAP_CUBE},
     {STORED, .mipmap = true}},
    {"to a panorama", CUBE, "exr", .edit = {.size = 21, .envmap = HEXR_ENVMAP_LATLONG}},
    {"a panorama's levels", PANORAMA, "exr", .convert = {STORED, .mipmap = true}},
    {"split", RENDER, "split", .convert = {.overflow = HEXR_OVERFLOW_FLOAT, .verify = true}},
    {"smallest", RENDER, "exr", .convert.compression = HEXR_COMPRESSION_SMALLEST},
    {"smallest deep", DEEP, "exr", .convert.compression = HEXR_COMPRESSION_SMALLEST},
    {"tolerance", RENDER, NULL, .convert = {.compression = HEXR_COMPRESSION_LJ2K, .tolerance = 1}},
    {"the top of a long image", LONG, "exr", .edit = {.crop = HEXR_CROP_BOX, .box = {0, 0, 4, 2}}},
};

static const job formats[] = {
    {"KTX2", RENDER, "ktx2", .convert = {.mipmap = true, .verify = true}},
    {"a KTX2 cube", DDS, "ktx2", .convert = {SUPERCOMPRESSED, .mipmap = true, .verify = true}},
    {"a DDS cube", CUBE, "dds"},
    {"from KTX2", KTX2, "dds", .convert = {.types = HEXR_TYPES_FLOAT, .verify = true}},
    {"from DDS", DDS, "exr", .edit.envmap = HEXR_ENVMAP_LATLONG},
    {"from Radiance", RADIANCE, "pfm", .edit = {.fix_nonfinite = true, .size = 7}},
    {"Radiance", PANORAMA, "radiance", .edit = {.size = 2, .envmap = HEXR_ENVMAP_CUBE}},
    {"a view", RENDER, "png", .preview = {.transform = &view, .auto_exposure = true}},
    {"a sheet of views", RENDER, "png", .preview = {.transform = &view, .all_layers = true}},
    {"a range", RENDER, "png", .preview = {.range = HEXR_RANGE_AUTO, .scale = 1.5F}},
#if HAVE_JPEG
    {"JPEG", DEEP, "jpeg", .preview = {.width = 9, .height = 20, .filter = HEXR_FILTER_MITCHELL}},
#endif
};

static hexr_status carry_out(const job *work, hexr_reader *reader, hexr_sink sink)
{
    hexr_convert_options options = work->convert;
    options.edit = &work->edit;
    hexr_report *report = NULL;
    hexr_status status = HEXR_OK;
    if (work->format == NULL) {
        status = hexr_verify(reader, &options, &report, &test_error);
    } else if (strcmp(work->format, "split") == 0) {
        status = hexr_convert_split(reader, same_sink, &sink, &options, &report, &test_error);
    } else if (strcmp(work->format, "png") == 0 || strcmp(work->format, "jpeg") == 0) {
        status = hexr_tonemap_as(work->format, reader, sink, &work->preview, 0, NULL, &test_error);
    } else {
        status = hexr_convert_as(work->format, reader, sink, &options, &report, &test_error);
    }
    require(status == HEXR_OK || report == NULL);
    hexr_report_free(report);
    return status;
}

static hexr_status open_and_work(const sabotage *plan, hexr_source source,
                                 const hexr_context *context, hexr_sink sink)
{
    const hexr_open_options options = {.read = {.context = context, .read_once = true}};
    hexr_reader *reader = NULL;
    hexr_status status = hexr_open(source, &options, &reader, &test_error);
    if (status == HEXR_OK) {
        status = carry_out(plan->user, reader, sink);
    }
    hexr_reader_close(reader);
    return status;
}

static hexr_status run_plainly(const job *work, hexr_buffer file, hexr_buffer *output)
{
    return open_and_work(&(sabotage){.user = work}, hexr_from_memory(file.data, file.size),
                         &(hexr_context){.threads = 1}, hexr_to_memory(output));
}

static hexr_buffer generated(hexr_layout layout, const char *channels, model_content content)
{
    model file = {0};
    model_generate(&file, "", layout, channels, content, 1);
    const hexr_buffer bytes = model_bytes(&file);
    model_free(&file);
    return bytes;
}

static hexr_buffer map_of(sphere shape)
{
    specimen *map = sphere_make(
        shape,
        (specimen_part){.channels = {FLOAT_CHANNEL("R"), FLOAT_CHANNEL("G"), FLOAT_CHANNEL("B")},
                        .attributes = {TEXT_ATTRIBUTE("colorInteropID", "srgb_rec709_scene")},
                        .sample = sphere_compass});
    const hexr_buffer copy = {memcpy(zeroed(map->file.size, 1), map->file.data, map->file.size),
                              map->file.size};
    specimen_free(map);
    return copy;
}

static int make_inputs(void **state)
{
    (void)state;
    inputs[RENDER] = generated((hexr_layout){{-2, -1, 16, 11}, {0, 0, 12, 12}, STORED},
                               "A:h B:f G:f R:f Z:f id:u", MODEL_SPECIAL);
    inputs[MIPMAP] = generated((hexr_layout){{0, 0, 12, 9}, .tiling = {8, 8, HEXR_LEVELS_MIPMAP}},
                               "A:h Y:h", MODEL_SMOOTH);
    inputs[DEEP] =
        generated((hexr_layout){{1, 1, 7, 3}, .deep = true}, "A:h B:h G:h R:h Z:f", MODEL_SMOOTH);
    /* Past the 4 MiB that are taken from a pipe at the start. */
    inputs[LONG] = generated((hexr_layout){{0, 0, 4096, 290}, STORED}, "Y:f", MODEL_FLAT);
    inputs[PANORAMA] = map_of((sphere){false, true, 12, 6});
    inputs[CUBE] = map_of((sphere){true, false, 3, 3});
    assert_ok(run_plainly(&(job){.format = "ktx2", .convert = {SUPERCOMPRESSED, .mipmap = true}},
                          inputs[CUBE], &inputs[KTX2]));
    assert_ok(run_plainly(&(job){.format = "dds"}, inputs[KTX2], &inputs[DDS]));
    assert_ok(run_plainly(&(job){.format = "radiance"}, inputs[PANORAMA], &inputs[RADIANCE]));
    return 0;
}

static int free_inputs(void **state)
{
    (void)state;
    for (size_t i = 0; i < INPUTS; i++) {
        free(inputs[i].data);
    }
    return 0;
}

static void sabotage_all(const job *jobs, size_t count)
{
    for (const job *work = jobs; work < jobs + count; work++) {
        sabotage plan = {work->name, inputs[work->from], true, open_and_work, work};
        assert_every_failure_is_reported(&plan);
        /* Even a tiny map takes long to project, so once must do. */
        if (work->from != PANORAMA && work->from != CUBE && work->from != DDS) {
            plan.piped = false;
            assert_every_failure_is_reported(&plan);
        }
    }
}

static void every_failure_in_a_stage_is_reported_without_a_leak(void **state)
{
    (void)state;
    sabotage_all(stages, HX_COUNT(stages));
}

static void every_failure_in_a_format_is_reported_without_a_leak(void **state)
{
    (void)state;
    sabotage_all(formats, HX_COUNT(formats));
}

static bool note_write(void *written, uint64_t offset, const void *bytes, size_t size)
{
    (void)bytes;
    *(uint64_t *)written = offset + size;
    return true;
}

static bool stop_once_under_way(void *written, double fraction)
{
    (void)fraction;
    return *(const uint64_t *)written < 1000;
}

static void a_result_that_is_far_larger_than_its_input_can_be_cancelled(void **state)
{
    (void)state;
    static const job jobs[] = {
        {"", RENDER, "exr", {.width = 512, .height = 2048}, {STORED}},
        {"", RENDER, "ktx2", {.crop = HEXR_CROP_BOX, .box = {0, 0, 512, 2048}}},
        {"", PANORAMA, "dds", {.size = 320, .envmap = HEXR_ENVMAP_CUBE}},
        {"", RENDER, "png", .preview = {.width = 1024, .height = 4096, .dither = true}}};
    for (const job *work = jobs; work < jobs + HX_COUNT(jobs); work++) {
        uint64_t written = 0;
        const hexr_context context = {
            .threads = 1, .progress = stop_once_under_way, .user = &written};
        const hexr_buffer file = inputs[work->from];
        assert_fails(open_and_work(&(sabotage){.user = work},
                                   hexr_from_memory(file.data, file.size), &context,
                                   hexr_to_callback(note_write, &written, true)),
                     HEXR_ERROR_CANCELLED, "cancelled");
    }
}

static void what_hexr_wrote_is_refused_if_it_is_cut_at_any_byte(void **state)
{
    (void)state;
    const job copy = {.format = "exr", .convert = {STORED}};
    for (input from = KTX2; from <= RADIANCE; from++) {
        for (size_t size = 0; size < inputs[from].size; size++) {
            const hexr_buffer cut = {memcpy(zeroed(size, 1), inputs[from].data, size), size};
            hexr_buffer output = {0};
            const hexr_status status = run_plainly(&copy, cut, &output);
            free(cut.data);
            require((status == HEXR_ERROR_CORRUPT || status == HEXR_ERROR_FORMAT) &&
                    output.data == NULL);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_failure_in_a_stage_is_reported_without_a_leak),
        cmocka_unit_test(every_failure_in_a_format_is_reported_without_a_leak),
        cmocka_unit_test(a_result_that_is_far_larger_than_its_input_can_be_cancelled),
        cmocka_unit_test(what_hexr_wrote_is_refused_if_it_is_cut_at_any_byte),
    };
    return cmocka_run_group_tests(tests, make_inputs, free_inputs);
}

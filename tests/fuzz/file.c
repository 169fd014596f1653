/* Fuzzes all that takes a reader, on whole OpenEXR files. The file's size picks the job. */
#include "support/test.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* As many as a prime that no other choice uses, so that each meets all the other options. */
static const hexr_edit_options edits[13] = {
    {.fix_nonfinite = true, .crop = HEXR_CROP_AUTO},
    {.crop = HEXR_CROP_DISPLAY, .color_space = "acescg"},
    {.crop = HEXR_CROP_BOX, .box = {-3, 2, 20, 10}, .exposure = 1},
    {.size = 7},
    {.width = 31, .height = 5, .filter = HEXR_FILTER_LANCZOS},
    {.scale = 1.5F, .filter = HEXR_FILTER_NEAREST},
    {.crop = HEXR_CROP_BOX, .box = {0, 0, 8, 4}, .envmap = HEXR_ENVMAP_CUBE},
};

static void convert(hexr_reader *reader, size_t choice)
{
    const hexr_convert_options options = {
        .types = choice % 2 ? HEXR_TYPES_KEEP : HEXR_TYPES_AUTO,
        .compression = HEXR_COMPRESSION_RLE,
        .flatten = choice % 3 == 0,
        .mipmap = choice % 5 == 0,
        .edit = &edits[choice % 13],
    };
    hexr_report *report = NULL;
    if (hexr_verify(reader, &options, &report, NULL) == HEXR_OK) {
        require(report->passed);
        hexr_report_free(report);
    }
}

static void preview(hexr_reader *reader, size_t choice)
{
    const hexr_tonemap_options options = {
        .all_layers = choice % 7 == 0,
        .auto_exposure = choice % 3 == 0,
        .size = choice % 7 == 0 ? 200 : 16 + choice % 2 * 48,
    };
    hexr_raster raster;
    if (hexr_tonemap(reader, &options, &raster, NULL, NULL) == HEXR_OK) {
        hexr_free(NULL, raster.pixels);
    }
}

static void load(hexr_reader *reader, size_t choice)
{
    const hexr_load_options options = {.type = choice % 2 ? HEXR_HALF : HEXR_FLOAT,
                                       .channels = choice % 5,
                                       .edit = &edits[choice % 13]};
    hexr_image image;
    if (hexr_load_reader(reader, &options, &image, NULL) == HEXR_OK) {
        hexr_free(NULL, image.pixels);
    }
}

static void measure(hexr_reader *reader, size_t choice)
{
    hexr_stats *stats = NULL;
    hexr_diff *diff = NULL;
    if (hexr_measure(reader, (uint32_t)(choice % hexr_reader_part_count(reader)), &stats, NULL) ==
        HEXR_OK) {
        hexr_stats_free(stats);
    }
    if (hexr_compare(reader, reader, &(hexr_diff_options){.heat_map = choice % 2}, &diff, NULL) ==
        HEXR_OK) {
        require(diff->equal);
        hexr_diff_free(diff);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static void (*const jobs[])(hexr_reader *, size_t) = {convert, preview, load, measure};
    static const hexr_context context = {.limits = {.dimension = 1 << 12,
                                                    .pixels = 1 << 16,
                                                    .deep_samples = 1 << 14,
                                                    .memory = 1 << 27},
                                         .threads = 1};
    const hexr_read_options options = {.context = &context, .allow_partial = size / 4 % 11 < 3};
    hexr_reader *reader = NULL;
    if (hexr_reader_open(hexr_from_memory(data, size), &options, &reader, NULL) == HEXR_OK) {
        jobs[size % 4](reader, size / 4);
        hexr_reader_close(reader);
    }
    return 0;
}

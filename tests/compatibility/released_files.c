/* Files that a release wrote always decode to the same samples.
 *
 * Each file's name ends in the CRC-32 of its samples, and never changes. Given a
 * folder, this program writes the current version's files there instead. */
#include "hexr/formats.h"
#include "support/files.h"
#include "support/gallery.h"
#include "support/test.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

/* What conversions make of one small panorama. A map's name starts with its kind. */
static const struct product {
    const char *name, *extension;
    hexr_edit_options edit;
    hexr_convert_options options;
} products[] = {
    {"latlong_levels", "exr", {.envmap = HEXR_ENVMAP_LATLONG}, {.mipmap = true}},
    {"cube_levels", "exr", {.size = 5, .envmap = HEXR_ENVMAP_CUBE}, {.mipmap = true}},
    {"image_levels", "ktx2", {.color_space = "acescg"}, {.mipmap = true}},
    {"image_of_one_float", "ktx2", {0}, {HEXR_TYPES_FLOAT, .layer = "G"}},
    {"cube_levels", "ktx2", {.size = 4, .envmap = HEXR_ENVMAP_CUBE}, {.mipmap = true}},
    {"cube_levels_zstd",
     "ktx2",
     {.size = 5, .envmap = HEXR_ENVMAP_CUBE},
     {.compression = HEXR_COMPRESSION_ZSTD, .mipmap = true}},
    {"image_levels", "dds", {0}, {.mipmap = true}},
    {"image_of_one_float", "dds", {0}, {HEXR_TYPES_FLOAT, .layer = "G"}},
    {"cube_levels", "dds", {.size = 5, .envmap = HEXR_ENVMAP_CUBE}, {.mipmap = true}},
    {"image", "hdr"},
    {"image", "pfm"},
    {"preview", "png"},
    {"preview", "jpg"},
};

static hexr_status read_any(hexr_source source, model *file, hexr_envmap *map)
{
    *file = (model){0};
    hexr_reader *reader = NULL;
    hexr_status status = hexr_open(source, NULL, &reader, &test_error);
    if (status == HEXR_OK) {
        const hexr_attribute *kind = hexr_header_find(hexr_reader_header(reader, 0), "envmap");
        *map = kind == NULL            ? HEXR_ENVMAP_NONE
               : kind->value.code == 1 ? HEXR_ENVMAP_CUBE
                                       : HEXR_ENVMAP_LATLONG;
        status = model_read_from(reader, file, &test_error);
    }
    hexr_reader_close(reader);
    return status;
}

static uLong sum_of_samples(hexr_source source, hexr_envmap *map)
{
    model file;
    assert_ok(read_any(source, &file, map));
    uLong sum = 0;
    for (const model_part *part = file.parts; part < file.parts + file.part_count; part++) {
        for (const model_level *level = part->levels; level < part->levels + part->level_count;
             level++) {
            if (level->counts != NULL) {
                sum = crc32_z(sum, (const void *)level->counts,
                              sizeof(uint32_t) * level->box.width * level->box.height);
            }
            for (size_t c = 0; c < part->channel_count; c++) {
                sum = crc32_z(sum, level->samples[c],
                              model_sample_count(part, level, c) *
                                  hexr_type_size(part->channels[c].type));
            }
        }
    }
    model_free(&file);
    return sum;
}

/* It frees the bytes, and never replaces a file. */
static void add_file(const char *folder, const char *name, const char *extension, hexr_buffer bytes)
{
    char path[4096];
    hexr_envmap map = HEXR_ENVMAP_NONE;
    snprintf(path, sizeof path, "%s/%s-%s-%08lx.%s", folder, hexr_version(), name,
             sum_of_samples(hexr_from_memory(bytes.data, bytes.size), &map), extension);
    if (access(path, F_OK) != 0) {
        write_file(path, bytes.data, bytes.size);
    }
    free(bytes.data);
}

static hexr_buffer make_product(const struct product *wanted, hexr_reader *reader)
{
    char name[8];
    snprintf(name, sizeof name, ".%s", wanted->extension);
    const hexr_format *format = hexr_format_of_path(name);
    hexr_convert_options options = wanted->options;
    options.edit = &wanted->edit;
    hexr_buffer bytes = {0};
    const hexr_sink sink = hexr_to_memory(&bytes);
    assert_ok(format->output == HEXR_OUTPUT_PREVIEW
                  ? hexr_tonemap_as(format->name, reader, sink, NULL, 0, NULL, &test_error)
                  : hexr_convert_as(format->name, reader, sink, &options, NULL, &test_error));
    return bytes;
}

static void write_files(const char *folder)
{
    model file;
    const char *name = NULL;
    for (size_t i = 0; (name = gallery_model(i, &file)) != NULL; i++) {
        add_file(folder, name, "exr", model_bytes(&file));
        model_free(&file);
    }
    model_generate(&file, "", (hexr_layout){.data_window = {0, 0, 18, 9}}, "A:h B:h G:h R:h",
                   MODEL_SMOOTH, 1);
    const hexr_buffer panorama = model_bytes(&file);
    hexr_reader *reader = NULL;
    assert_ok(hexr_reader_open(hexr_from_memory(panorama.data, panorama.size), NULL, &reader,
                               &test_error));
    for (size_t i = 0; i < sizeof products / sizeof *products; i++) {
        add_file(folder, products[i].name, products[i].extension,
                 make_product(&products[i], reader));
    }
    hexr_reader_close(reader);
    free(panorama.data);
    model_free(&file);
}

static void released_files_decode_to_the_same_samples(void **state)
{
    (void)state;
    glob_t found;
    require(glob(FILES_DIR "/*.*", 0, NULL, &found) == 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *path = found.gl_pathv[i];
        const char *name = strrchr(path, '/');
        hexr_envmap map = HEXR_ENVMAP_NONE;
        if (!HAVE_ZSTD && strstr(name, "zstd") != NULL) {
            model file;
            assert_fails(read_any(hexr_from_file(path), &file, &map), HEXR_ERROR_UNSUPPORTED,
                         "zstd");
            model_free(&file);
        } else if (sum_of_samples(hexr_from_file(path), &map) !=
                       strtoul(strrchr(name, '-') + 1, NULL, 16) ||
                   (map == HEXR_ENVMAP_CUBE) != (strstr(name, "-cube") != NULL) ||
                   (map == HEXR_ENVMAP_LATLONG) != (strstr(name, "-latlong") != NULL)) {
            fail_msg("%s decodes differently", path);
        }
    }
    assert_true(found.gl_pathc >= 39);
    globfree(&found);
}

int main(int argc, char **argv)
{
    if (argc == 2) {
        write_files(argv[1]);
        return 0;
    }
    const struct CMUnitTest tests[] = {cmocka_unit_test(released_files_decode_to_the_same_samples)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

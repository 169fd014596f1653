/* Files that a release wrote always decode to the same samples.
 *
 * Each file's name ends in the CRC-32 of its samples, and never changes. Given a
 * folder, this program writes the current version's files there instead. */
#include "support/files.h"
#include "support/gallery.h"
#include "support/test.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

static uLong sum_of_samples(hexr_source source)
{
    model file;
    assert_ok(model_read(source, NULL, &file, &test_error));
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

static void write_files(const char *folder)
{
    model file;
    const char *name = NULL;
    for (size_t i = 0; (name = gallery_model(i, &file)) != NULL; i++) {
        const hexr_buffer bytes = model_bytes(&file);
        char path[4096];
        snprintf(path, sizeof path, "%s/%s-%s-%08lx.exr", folder, hexr_version(), name,
                 sum_of_samples(hexr_from_memory(bytes.data, bytes.size)));
        write_file(path, bytes.data, bytes.size);
        free(bytes.data);
        model_free(&file);
    }
}

static void released_files_decode_to_the_same_samples(void **state)
{
    (void)state;
    glob_t found;
    require(glob(FILES_DIR "/*.exr", 0, NULL, &found) == 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *path = found.gl_pathv[i];
        model file;
        if (!HAVE_ZSTD && strstr(strrchr(path, '/'), "zstd") != NULL) {
            assert_fails(model_read(hexr_from_file(path), NULL, &file, &test_error),
                         HEXR_ERROR_UNSUPPORTED, "zstd");
            model_free(&file);
        } else if (sum_of_samples(hexr_from_file(path)) !=
                   strtoul(strrchr(path, '-') + 1, NULL, 16)) {
            fail_msg("%s decodes differently", path);
        }
    }
    assert_true(found.gl_pathc >= 18);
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

/* Awkward files from outside the project, each beside the result that it should give. */
#include "support/images.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void check_case(const char *path)
{
    char wanted_path[4096];
    (void)snprintf(wanted_path, sizeof wanted_path, "%.*s.want.exr",
                   (int)(strrchr(path, '.') - path), path);
    assert_ok(read_source(hexr_from_file(wanted_path), NULL));
    const seen_image wanted = seen;
    seen.pixels = NULL;
    assert_ok(read_source(hexr_from_file(path), NULL));
    assert_true(seen.width == wanted.width && seen.height == wanted.height &&
                seen.channels == wanted.channels);
    for (size_t i = 0; i < (size_t)seen.width * seen.height * seen.channels; i++) {
        assert_near(seen.pixels[i], wanted.pixels[i]);
    }
    free(wanted.pixels);
}

static void every_case_gives_its_result(void **state)
{
    (void)state;
    glob_t found;
    require(glob(CASES_DIR "/convert/*.*", 0, NULL, &found) == 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        if (strstr(found.gl_pathv[i], ".want.") == NULL) {
            print_message("%s\n", found.gl_pathv[i]);
            check_case(found.gl_pathv[i]);
        }
    }
    globfree(&found);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_case_gives_its_result)};
    return cmocka_run_group_tests(tests, NULL, forget_image);
}

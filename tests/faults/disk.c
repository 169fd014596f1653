/* Outputs appear whole or not at all, and inputs may misbehave. */
#include "support/files.h"
#include "support/model.h"
#include "support/test.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

/* Larger than a pipe holds, and than the writer gathers. */
static model noise;
static hexr_buffer noise_bytes;

static int make_noise(void **state)
{
    (void)state;
    model_generate(&noise, "", (hexr_layout){.data_window = {0, 0, 512, 512}}, "Y:f", MODEL_NOISE,
                   1);
    noise_bytes = model_bytes(&noise);
    return 0;
}

static int free_noise(void **state)
{
    (void)state;
    model_free(&noise);
    free(noise_bytes.data);
    return 0;
}

static hexr_status write_noise(const char *path)
{
    return model_write(&noise, hexr_to_file(path), NULL, 0, &test_error);
}

static void assert_holds(const char *path, const void *wanted, size_t size)
{
    const hexr_buffer got = read_file(path);
    assert_int_equal(got.size, size);
    assert_memory_equal(got.data, wanted, size);
    free(got.data);
}

static void a_replaced_file_keeps_its_permissions(void **state)
{
    (void)state;
    const char *path = "été à l'île.exr";
    struct stat status;
    write_file(path, "old", 3);
    assert_int_equal(chmod(path, 0604), 0);
    assert_ok(write_noise(path));
    require(stat(path, &status) == 0);
    assert_int_equal(status.st_mode & 07777, 0604);
    assert_holds(path, noise_bytes.data, noise_bytes.size);
    assert_int_equal(count_files(), 1);
}

static void a_symbolic_link_is_written_through_even_if_it_dangles(void **state)
{
    (void)state;
    require(mkdir("folder", 0777) == 0 && symlink("../target.exr", "folder/link.exr") == 0);
    for (size_t i = 0; i < 2; i++) {
        struct stat status;
        assert_ok(write_noise("folder/link.exr"));
        assert_true(lstat("folder/link.exr", &status) == 0 && S_ISLNK(status.st_mode));
        assert_holds("target.exr", noise_bytes.data, noise_bytes.size);
    }
    require(symlink("loop", "loop") == 0);
    assert_fails(write_noise("loop"), HEXR_ERROR_IO, "symbolic links");
}

static void *write_fifo(void *status)
{
    *(hexr_status *)status = write_noise("fifo");
    return NULL;
}

static void a_fifo_is_written_and_read_through(void **state)
{
    (void)state;
    pthread_t thread = {0};
    hexr_status written = HEXR_ERROR_IO;
    require(mkfifo("fifo", 0600) == 0 && pthread_create(&thread, NULL, write_fifo, &written) == 0);
    model back;
    const hexr_status status = model_read(hexr_from_file("fifo"), NULL, &back, NULL);
    require(pthread_join(thread, NULL) == 0 && status == HEXR_OK && written == HEXR_OK);
    model_assert_equal(&back, &noise, false);
    model_free(&back);
}

static void a_closed_pipe_is_an_error_and_not_a_signal(void **state)
{
    (void)state;
    pthread_t thread = {0};
    hexr_status written = HEXR_OK;
    require(signal(SIGPIPE, SIG_DFL) != SIG_ERR);
    require(mkfifo("fifo", 0600) == 0 && pthread_create(&thread, NULL, write_fifo, &written) == 0);
    require(close(open("fifo", O_RDONLY)) == 0 && pthread_join(thread, NULL) == 0);
    assert_fails(written, HEXR_ERROR_IO, "Broken pipe");
}

static void a_write_that_runs_out_of_room_leaves_the_old_file(void **state)
{
    (void)state;
    write_file("out.exr", "old", 3);
    struct rlimit before = {0};
    require(signal(SIGXFSZ, SIG_IGN) != SIG_ERR && getrlimit(RLIMIT_FSIZE, &before) == 0);
    require(setrlimit(RLIMIT_FSIZE, &(struct rlimit){500000, before.rlim_max}) == 0);
    const hexr_status status = write_noise("out.exr");
    require(setrlimit(RLIMIT_FSIZE, &before) == 0);
    assert_fails(status, HEXR_ERROR_IO, "cannot write out.exr");
    assert_holds("out.exr", "old", 3);
    assert_int_equal(count_files(), 1);
}

static void an_input_that_shrinks_is_an_error_and_leaves_the_old_output(void **state)
{
    (void)state;
    write_file("in.exr", noise_bytes.data, noise_bytes.size);
    write_file("out.exr", "old", 3);
    hexr_reader *reader = NULL;
    assert_ok(hexr_reader_open(hexr_from_file("in.exr"), NULL, &reader, &test_error));
    assert_int_equal(truncate("in.exr", 500000), 0);
    assert_fails(hexr_convert(reader, hexr_to_file("out.exr"), NULL, NULL, &test_error),
                 HEXR_ERROR_IO, "shrank");
    hexr_reader_close(reader);
    assert_holds("out.exr", "old", 3);
    assert_int_equal(count_files(), 2);
}

static bool change_folder(void *user, double fraction)
{
    (void)user;
    return fraction < 1 || chdir("elsewhere") == 0;
}

static void an_output_stays_where_it_was_opened(void **state)
{
    (void)state;
    require(mkdir("elsewhere", 0777) == 0);
    const hexr_write_options options = {.context = &(hexr_context){.progress = change_folder}};
    assert_ok(model_write(&noise, hexr_to_file("out.exr"), &options, 0, &test_error));
    assert_int_equal(count_files(), 0);
    require(chdir("..") == 0);
    assert_holds("out.exr", noise_bytes.data, noise_bytes.size);
}

static void impossible_paths_are_named_with_the_cause(void **state)
{
    (void)state;
    hexr_reader *reader = NULL;
    const hexr_status status = write_noise("none/out.exr");
    assert_int_equal(test_error.system_code, ENOENT);
    assert_fails(status, HEXR_ERROR_IO, "none/out.exr: No such file");
    assert_fails(write_noise("."), HEXR_ERROR_IO, "Is a directory");
    assert_fails(hexr_reader_open(hexr_from_file("."), NULL, &reader, &test_error), HEXR_ERROR_IO,
                 "Is a directory");
    assert_int_equal(count_files(), 0);
}

#define IN_FOLDER(test) cmocka_unit_test_setup_teardown(test, enter_new_folder, leave_new_folder)

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_FOLDER(a_replaced_file_keeps_its_permissions),
        IN_FOLDER(a_symbolic_link_is_written_through_even_if_it_dangles),
        IN_FOLDER(a_fifo_is_written_and_read_through),
        IN_FOLDER(a_closed_pipe_is_an_error_and_not_a_signal),
        IN_FOLDER(a_write_that_runs_out_of_room_leaves_the_old_file),
        IN_FOLDER(an_input_that_shrinks_is_an_error_and_leaves_the_old_output),
        IN_FOLDER(an_output_stays_where_it_was_opened),
        IN_FOLDER(impossible_paths_are_named_with_the_cause),
    };
    return cmocka_run_group_tests(tests, make_noise, free_noise);
}

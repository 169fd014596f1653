/* What Linux adds to files and processes: access lists, forks and CPU quotas. */
#include "base/quota.h"
#include "support/files.h"
#include "support/model.h"
#include "support/test.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <sys/xattr.h>
#include <unistd.h>

enum { SIDE = 512, PATIENCE_SECONDS = 120 };

static const char acl_name[] = "system.posix_acl_access";
static float pixels[SIDE * SIDE];

/* user::rw- user:1234:rw- group::--- mask::rw- other::---, in the kernel's form. */
static const uint32_t acl[] = {2,          0x60001, UINT32_MAX, 0x60002, 1234,      4,
                               UINT32_MAX, 0x60010, UINT32_MAX, 0x20,    UINT32_MAX};

/* hexr asks this before it makes a file without a name, which not every file system has. */
static bool outputs_need_names;
int access(const char *name, int type)
{
    return outputs_need_names ? -1 : faccessat(AT_FDCWD, name, type, 0);
}

/* Stands for a user who neither owns the old file nor is in its group. */
static bool is_a_stranger;
int fchown(int fd, uid_t owner, gid_t group)
{
    return is_a_stranger ? -1 : fchownat(fd, "", owner, group, AT_EMPTY_PATH);
}

static void set_or_skip(const char *path, const char *name, const void *value, size_t size)
{
    if (setxattr(path, name, value, size, 0) != 0) {
        require(errno == ENOTSUP);
        skip();
    }
}

static mode_t mode_of(const char *path)
{
    struct stat status;
    require(stat(path, &status) == 0);
    return status.st_mode & 07777;
}

static hexr_status save(const char *path)
{
    return hexr_save_float(path, 4, 4, 1, pixels, &test_error);
}

static void a_replaced_file_keeps_its_access_list_and_attributes(void **state)
{
    (void)state;
    write_file("out.exr", "old", 3);
    set_or_skip("out.exr", "user.shot", "sh010", 5);
    set_or_skip("out.exr", "user.empty", "", 0);
    set_or_skip("out.exr", acl_name, acl, sizeof acl);
    for (size_t i = 0; i < 2; i++) {
        outputs_need_names = i == 0;
        assert_ok(save("out.exr"));
        char got[64];
        assert_int_equal(getxattr("out.exr", acl_name, got, sizeof got), sizeof acl);
        assert_memory_equal(got, acl, sizeof acl);
        assert_int_equal(getxattr("out.exr", "user.shot", got, sizeof got), 5);
        assert_memory_equal(got, "sh010", 5);
        assert_int_equal(getxattr("out.exr", "user.empty", got, sizeof got), 0);
        assert_int_equal(mode_of("out.exr"), 0660);
    }
}

static void only_a_new_file_takes_the_access_list_of_its_folder(void **state)
{
    (void)state;
    write_file("old.exr", "old", 3);
    require(chmod("old.exr", 0640) == 0);
    set_or_skip(".", "system.posix_acl_default", acl, sizeof acl);
    assert_ok(save("old.exr"));
    assert_ok(save("new.exr"));
    assert_int_equal(getxattr("old.exr", acl_name, NULL, 0), -1);
    assert_int_equal(mode_of("old.exr"), 0640);
    assert_int_equal(getxattr("new.exr", acl_name, NULL, 0), sizeof acl);
}

/* Runs a function in a child, which is ended if it hangs. */
static void assert_in_child(bool (*succeeds)(void *argument), void *argument)
{
    const pid_t child = fork();
    if (child == 0) {
        (void)alarm(PATIENCE_SECONDS);
        _exit(succeeds(argument) ? 0 : 1);
    }
    int status = -1;
    require(child > 0 && waitpid(child, &status, 0) == child);
    assert_int_equal(status, 0);
}

static void a_group_that_cannot_be_kept_passes_on_no_rights(void **state)
{
    (void)state;
    write_file("out.exr", "old", 3);
    require(chmod("out.exr", 06664) == 0);
    is_a_stranger = true;
    const hexr_status status = save("out.exr");
    is_a_stranger = false;
    assert_ok(status);
    assert_int_equal(mode_of("out.exr"), 0644);
}

static bool reads_right(hexr_reader *reader)
{
    static float got[SIDE * SIDE];
    memset(got, 0, sizeof got);
    const hexr_read_slice slice = {.channel = "Y", .type = HEXR_FLOAT, .data = got};
    bool same = hexr_reader_read(reader, NULL, &slice, 1, NULL) == HEXR_OK;
    for (size_t i = 0; same && i < (size_t)SIDE * SIDE; i++) {
        same = got[i] == pixels[i];
    }
    return same;
}

static bool closes(void *reader)
{
    hexr_reader_close(reader);
    return true;
}

static bool reads_and_closes(void *reader)
{
    const bool first = reads_right(reader);
    return first && reads_right(reader) && closes(reader);
}

static const hexr_context four_threads = {.threads = 4};

static hexr_reader *open_threaded(const char *path)
{
    hexr_reader *reader = NULL;
    const hexr_read_options options = {.context = &four_threads};
    assert_ok(hexr_reader_open(hexr_from_file(path), &options, &reader, &test_error));
    return reader;
}

static void a_child_may_read_and_close_an_inherited_reader(void **state)
{
    (void)state;
    assert_ok(hexr_save_float("in.exr", SIDE, SIDE, 1, pixels, &test_error));
    hexr_reader *reader = open_threaded("in.exr");
    /* Often enough that a fork finds a worker holding its lock. */
    for (size_t i = 0; i < 20; i++) {
        assert_true(reads_right(reader));
        assert_in_child(i % 2 == 0 ? closes : reads_and_closes, reader);
    }
    hexr_reader_close(reader);
}

static hexr_status write_half(hexr_writer *writer, int32_t top)
{
    const hexr_write_slice slice = {
        .channel = "Y", .type = HEXR_FLOAT, .data = pixels + (size_t)top * SIDE};
    return hexr_writer_write(writer, &(hexr_region){.box = {0, top, SIDE, SIDE / 2}}, &slice, 1,
                             NULL);
}

static bool abandons(void *writer)
{
    hexr_writer_close(writer);
    return true;
}

static bool finishes(void *writer)
{
    return write_half(writer, SIDE / 2) == HEXR_OK && hexr_writer_finish(writer, NULL) == HEXR_OK &&
           abandons(writer);
}

static void a_child_may_close_or_finish_an_inherited_writer(void **state)
{
    (void)state;
    hexr_header *header = NULL;
    const hexr_layout layout = {.data_window = {0, 0, SIDE, SIDE}};
    assert_ok(hexr_header_new(&layout, NULL, &header, &test_error));
    assert_ok(hexr_header_set_channels(header, &(hexr_channel){.name = "Y", .type = HEXR_FLOAT}, 1,
                                       &test_error));
    for (size_t i = 0; i < 4; i++) {
        outputs_need_names = i < 2;
        hexr_writer *writer = NULL;
        assert_ok(hexr_writer_open(hexr_to_file("out.exr"), header,
                                   &(hexr_write_options){.context = &four_threads}, &writer,
                                   &test_error));
        assert_int_equal(write_half(writer, 0), HEXR_OK);
        assert_int_equal(count_files(), outputs_need_names);
        assert_in_child(i % 2 == 0 ? abandons : finishes, writer);
        assert_true((i % 2 == 0 ? finishes : abandons)(writer));
        hexr_reader *reader = open_threaded("out.exr");
        assert_true(reads_and_closes(reader));
        require(unlink("out.exr") == 0 && count_files() == 0);
    }
    hexr_header_free(header);
}

static void the_simplest_save_opens_a_fifo_once_though_a_value_overflows(void **state)
{
    (void)state;
    require(mkfifo("fifo", 0600) == 0);
    const int reading = open("fifo", O_RDONLY | O_NONBLOCK);
    const int watching = inotify_init1(IN_NONBLOCK);
    require(reading >= 0 && inotify_add_watch(watching, "fifo", IN_OPEN | IN_CLOSE) >= 0);
    const float bright[] = {1, 65519, 2, -65520};
    assert_ok(hexr_save_float("fifo", 2, 1, 2, bright, &test_error));

    uint8_t bytes[4096];
    assert_int_equal(read(watching, bytes, sizeof bytes), 2 * sizeof(struct inotify_event));
    const ssize_t size = read(reading, bytes, sizeof bytes);
    require(size > 0 && close(reading) == 0 && close(watching) == 0);
    model back;
    assert_ok(model_read(hexr_from_memory(bytes, (size_t)size), NULL, &back, &test_error));
    assert_int_equal(back.parts[0].channels[0].type, HEXR_FLOAT);
    assert_int_equal(back.parts[0].channels[1].type, HEXR_HALF);
    model_free(&back);
}

/* Writes a file, and the folders on the way to it. */
static void put(const char *path, const char *text)
{
    char folder[256];
    for (const char *slash = path; (slash = strchr(slash + 1, '/')) != NULL;) {
        *(char *)mempcpy(folder, path, (size_t)(slash - path)) = '\0';
        (void)mkdir(folder, 0777);
    }
    write_file(path, text, strlen(text));
}

static void the_tightest_quota_above_a_nested_group_counts(void **state)
{
    (void)state;
    assert_int_equal(hx_cpu_quota("."), 0);
    put("proc/self/cgroup", "0::/slurm/job:7/step/task\n");
    put("proc/self/mountinfo", "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
                               "30 22 0:26 / /sys/c\\040g rw shared:4 - cgroup2 cgroup2 rw\n");
    put("sys/c g/slurm/job:7/step/cpu.max", "max 100000\n");
    put("sys/cpu.max", "100000 100000\n");
    assert_int_equal(hx_cpu_quota("."), 0);
    put("sys/c g/slurm/job:7/step/task/cpu.max", "800000 100000\n");
    assert_int_equal(hx_cpu_quota("."), 8);
    put("sys/c g/slurm/cpu.max", "125000 50000\n");
    assert_int_equal(hx_cpu_quota("."), 3);
    put("proc/self/cgroup", "0::/\n");
    put("sys/c g/cpu.max", "600000 100000\n");
    assert_int_equal(hx_cpu_quota("."), 6);
}

static void a_quota_counts_under_version_1_in_a_container_too(void **state)
{
    (void)state;
    put("proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/docker/abc/inner\n0::/docker/abc\n");
    put("proc/self/mountinfo",
        "31 30 0:27 /docker/abc /set rw - cgroup cgroup rw,cpuset\n"
        "32 30 0:28 /docker/ab /near rw - cgroup cgroup rw,cpu,cpuacct\n"
        "33 30 0:28 /docker/abc /cpu rw master:9 - cgroup cgroup rw,cpu,cpuacct\n");
    put("set/cpu.cfs_quota_us", "1000\n");
    put("set/cpu.cfs_period_us", "1000\n");
    put("near/cpu.cfs_quota_us", "1000\n");
    put("near/cpu.cfs_period_us", "1000\n");
    put("cpu/inner/cpu.cfs_quota_us", "-1\n");
    put("cpu/inner/cpu.cfs_period_us", "100000\n");
    assert_int_equal(hx_cpu_quota("."), 0);
    put("cpu/cpu.cfs_quota_us", "400000\n");
    put("cpu/cpu.cfs_period_us", "100000\n");
    assert_int_equal(hx_cpu_quota("."), 4);
    put("cpu/inner/cpu.cfs_quota_us", "150000\n");
    assert_int_equal(hx_cpu_quota("."), 2);
}

#define IN_FOLDER(test) cmocka_unit_test_setup_teardown(test, enter_new_folder, leave_new_folder)

int main(void)
{
    uint64_t seed = 1;
    for (size_t i = 0; i < (size_t)SIDE * SIDE; i++) {
        pixels[i] = (float)random_below(&seed, 2048);
    }
    const struct CMUnitTest tests[] = {
        IN_FOLDER(a_replaced_file_keeps_its_access_list_and_attributes),
        IN_FOLDER(only_a_new_file_takes_the_access_list_of_its_folder),
        IN_FOLDER(a_group_that_cannot_be_kept_passes_on_no_rights),
        IN_FOLDER(a_child_may_read_and_close_an_inherited_reader),
        IN_FOLDER(a_child_may_close_or_finish_an_inherited_writer),
        IN_FOLDER(the_simplest_save_opens_a_fifo_once_though_a_value_overflows),
        IN_FOLDER(the_tightest_quota_above_a_nested_group_counts),
        IN_FOLDER(a_quota_counts_under_version_1_in_a_container_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

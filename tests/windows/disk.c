/* Paths on Windows, and outputs that appear whole or not at all. */
#include "base/file.h"
#include "hexr/formats.h"
#include "support/files.h"
#include "support/test.h"

#include <stdlib.h>
#include <wchar.h>
#include <windows.h>

static const float pixels[2] = {0.5F, 2};

static hexr_status save(const char *path)
{
    return hexr_save_float(path, 2, 1, 1, pixels, &test_error);
}

static void assert_is_image(const char *path)
{
    hexr_reader *reader = NULL;
    hexr_image image;
    assert_ok(hexr_open(hexr_from_file(path), NULL, &reader, &test_error));
    assert_ok(hexr_load_reader(reader, &(hexr_load_options){.channels = 1}, &image, &test_error));
    const float *got = image.pixels;
    assert_true(got[0] == pixels[0] && got[1] == pixels[1]);
    hexr_free(NULL, image.pixels);
    hexr_reader_close(reader);
}

static void assert_is_old(const char *path)
{
    const hexr_buffer got = read_file(path);
    assert_true(got.size == 3 && memcmp(got.data, "old", 3) == 0);
    free(got.data);
    assert_int_equal(count_files(), 1);
}

static void paths_are_utf8(void **state)
{
    (void)state;
    assert_ok(save("été 日本 🌅.exr"));
    assert_is_image("ÉTÉ 日本 🌅.EXR");
    assert_true(DeleteFileW(L"\u00e9t\u00e9 \u65e5\u672c \U0001F305.exr"));
    assert_fails(save("caf\xe9.exr"), HEXR_ERROR_ARGUMENT, "not UTF-8");
}

static void paths_may_have_a_drive_either_slash_and_dots(void **state)
{
    (void)state;
    char here[MAX_PATH];
    char path[2 * MAX_PATH];
    require(GetCurrentDirectoryA(sizeof here, here) > 2 && CreateDirectoryA("sub", NULL));
    assert_ok(save("sub\\..\\sub/./a.exr"));
    (void)snprintf(path, sizeof path, "%s\\sub\\a.exr", here);
    assert_is_image(path);
    assert_is_image(path + 2);
    (void)snprintf(path, sizeof path, "\\\\?\\%s\\sub\\a.exr", here);
    assert_is_image(path);
    (void)snprintf(path, sizeof path, "%.2ssub/b.exr", here);
    assert_ok(save(path));
    assert_is_image("sub/b.exr");
}

static void paths_and_names_may_be_long(void **state)
{
    (void)state;
    enum { LONGEST_NAME = 255 };
    char path[2 * LONGEST_NAME + 2] = "";
    memset(path, 'a', sizeof path - 1);
    path[LONGEST_NAME] = '/';

    wchar_t wide[2048] = L"\\\\?\\";
    const DWORD here = 4 + GetCurrentDirectoryW(MAX_PATH, wide + 4);
    wmemset(wide + here, L'a', 1 + LONGEST_NAME)[0] = L'\\';
    require(CreateDirectoryW(wide, NULL));
    for (size_t i = 0; i < 2; i++) {
        assert_ok(save(path));
        assert_is_image(path);
    }
    wmemset(wide + here + 1 + LONGEST_NAME, L'a', 1 + LONGEST_NAME)[0] = L'\\';
    assert_true(DeleteFileW(wide));
    wide[here + 1 + LONGEST_NAME] = L'\0';
    assert_true(RemoveDirectoryW(wide));
}

static void a_file_is_converted_in_place_and_its_reader_goes_on(void **state)
{
    (void)state;
    assert_ok(save("a.exr"));
    hexr_reader *reader = NULL;
    assert_ok(hexr_reader_open(hexr_from_file("a.exr"), NULL, &reader, &test_error));
    for (hexr_compression c = HEXR_COMPRESSION_NONE; c <= HEXR_COMPRESSION_RLE; c++) {
        const hexr_convert_options options = {.compression = c, .verify = true};
        assert_ok(hexr_convert(reader, hexr_to_file("A.EXR"), &options, NULL, &test_error));
    }
    hexr_reader_close(reader);
    assert_ok(hexr_reader_open(hexr_from_file("a.exr"), NULL, &reader, &test_error));
    assert_int_equal(hexr_header_layout(hexr_reader_header(reader, 0))->compression,
                     HEXR_COMPRESSION_RLE);
    hexr_reader_close(reader);
    assert_is_image("a.exr");
    assert_int_equal(count_files(), 1);
}

static hexr_status save_with(bool (*progress)(void *user, double fraction))
{
    const hexr_image image = {.width = 2, .height = 1, .channels = 1, .pixels = (float[]){0.5F, 2}};
    const hexr_save_options options = {.write.context = &(hexr_context){.progress = progress}};
    return hexr_save(hexr_to_file("out.exr"), &image, &options, &test_error);
}

static bool change_folder(void *user, double fraction)
{
    (void)user;
    return fraction < 1 || SetCurrentDirectoryA("elsewhere");
}

static void an_output_stays_where_it_was_opened(void **state)
{
    (void)state;
    require(CreateDirectoryA("elsewhere", NULL));
    assert_ok(save_with(change_folder));
    assert_int_equal(count_files(), 0);
    require(SetCurrentDirectoryA(".."));
    assert_is_image("out.exr");
    assert_int_equal(count_files(), 2);
}

static bool cancel(void *user, double fraction)
{
    (void)user;
    return fraction < 1;
}

static void a_failure_leaves_the_old_file_and_no_other(void **state)
{
    (void)state;
    write_file("out.exr", "old", 3);
    assert_fails(save_with(cancel), HEXR_ERROR_CANCELLED, "");
    assert_is_old("out.exr");

    /* As a viewer holds it. */
    HANDLE held =
        CreateFileA("out.exr", GENERIC_READ, FILE_SHARE_READ, NULL, OPEN_EXISTING, 0, NULL);
    assert_fails(save("out.exr"), HEXR_ERROR_IO, "cannot replace out.exr");
    require(CloseHandle(held));
    assert_is_old("out.exr");
}

static void devices_are_written_through_and_impossible_paths_named(void **state)
{
    (void)state;
    assert_ok(save("NUL"));
    const hexr_status status = save("none\\out.exr");
    assert_int_equal(test_error.system_code, ERROR_PATH_NOT_FOUND);
    assert_fails(status, HEXR_ERROR_IO, "cannot create none\\out.exr");
    assert_fails(save("."), HEXR_ERROR_IO, "cannot create .");
    assert_fails(save(""), HEXR_ERROR_IO, "cannot");
    assert_int_equal(count_files(), 0);
}

static void a_temporary_file_holds_bytes_and_then_vanishes(void **state)
{
    (void)state;
    const hexr_context context = hx_context_resolve(NULL);
    char here[MAX_PATH];
    require(GetCurrentDirectoryA(sizeof here, here) > 0 && SetEnvironmentVariableA("TMP", here));
    hx_file *file = hx_file_temporary(&context);
    char got[4] = "";
    size_t size = 0;
    require(file != NULL);
    assert_ok(hx_file_write(file, UINT64_C(5) << 10, "abc", 3, &test_error));
    assert_ok(hx_file_read(file, UINT64_C(5) << 10, got, 4, &size, &test_error));
    assert_string_equal(got, "abc");
    assert_int_equal(count_files(), 1);
    hx_file_close(file);
    assert_int_equal(count_files(), 0);
}

static DWORD WINAPI serve_image(void *pipe)
{
    static const char image[] = "Pf 2 1 -1 \0\0\0\x3F\0\0\0\x40";
    DWORD written = 0;
    (void)ConnectNamedPipe(pipe, NULL);
    return WriteFile(pipe, image, sizeof image - 1, &written, NULL) && FlushFileBuffers(pipe) &&
           CloseHandle(pipe);
}

static void a_named_pipe_is_read(void **state)
{
    (void)state;
    char name[64];
    (void)snprintf(name, sizeof name, "\\\\.\\pipe\\hexr-%lx", GetCurrentProcessId());
    HANDLE pipe = CreateNamedPipeA(name, PIPE_ACCESS_OUTBOUND, PIPE_TYPE_BYTE, 1, 64, 64, 0, NULL);
    HANDLE server = CreateThread(NULL, 0, serve_image, pipe, 0, NULL);
    require(pipe != INVALID_HANDLE_VALUE && server != NULL);
    assert_is_image(name);
    require(WaitForSingleObject(server, INFINITE) == WAIT_OBJECT_0 && CloseHandle(server));
}

#define IN_FOLDER(test) cmocka_unit_test_setup_teardown(test, enter_new_folder, leave_new_folder)

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_FOLDER(paths_are_utf8),
        IN_FOLDER(paths_may_have_a_drive_either_slash_and_dots),
        IN_FOLDER(paths_and_names_may_be_long),
        IN_FOLDER(a_file_is_converted_in_place_and_its_reader_goes_on),
        IN_FOLDER(an_output_stays_where_it_was_opened),
        IN_FOLDER(a_failure_leaves_the_old_file_and_no_other),
        IN_FOLDER(a_temporary_file_holds_bytes_and_then_vanishes),
        IN_FOLDER(a_named_pipe_is_read),
        IN_FOLDER(devices_are_written_through_and_impossible_paths_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

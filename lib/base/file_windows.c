/* Files over Windows. */
#include "base/file.h"

#ifdef _WIN32
#include <string.h>
#include <wchar.h>
#include <windows.h>

enum { MOST_NAMES = 100, SUFFIX_ROOM = 32, LARGEST_TRANSFER = 1 << 30 };

struct hx_file {
    hexr_context context;
    HANDLE handle;
    bool seekable;
    uint64_t size;
    char *name; /* for messages */
    wchar_t *path;
    wchar_t *temporary; /* empty unless an output exists under it */
    size_t path_room;
};

static hexr_status fail_system(hexr_error *error, const char *action, const hx_file *file)
{
    const DWORD code = GetLastError();
    wchar_t wide[128] = L"";
    char cause[512] = "";
    (void)FormatMessageW(FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS |
                             FORMAT_MESSAGE_MAX_WIDTH_MASK,
                         NULL, code, 0, wide, HX_COUNT(wide), NULL);
    (void)WideCharToMultiByte(CP_UTF8, 0, wide, -1, cause, sizeof cause, NULL, NULL);
    hx_error_set(error, HEXR_ERROR_IO, "cannot %s %s: %s", action, file->name, cause);
    if (error != NULL) {
        error->system_code = (int32_t)code;
    }
    return HEXR_ERROR_IO;
}

static hexr_status set_path(hx_file *file, const char *path, hexr_error *error)
{
    /* UTF-16 never needs more units than UTF-8 has bytes. */
    file->path_room = strlen(path) + SUFFIX_ROOM;
    file->name = hx_copy_text(&file->context, path, error);
    file->path = hx_alloc_zero(&file->context, file->path_room * 2, sizeof(wchar_t), error);
    if (file->name == NULL || file->path == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    file->temporary = file->path + file->path_room;
    if (MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, file->path,
                            (int)file->path_room) == 0) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the path %s is not UTF-8", path);
    }
    return HEXR_OK;
}

static HANDLE open_handle(const wchar_t *path, DWORD access, DWORD disposition)
{
    return CreateFileW(path, access, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, NULL,
                       disposition, FILE_ATTRIBUTE_NORMAL, NULL);
}

static hexr_status open_for_reading(hx_file *file, hexr_error *error)
{
    file->handle = open_handle(file->path, GENERIC_READ, OPEN_EXISTING);
    if (file->handle == INVALID_HANDLE_VALUE) {
        return fail_system(error, "open", file);
    }
    LARGE_INTEGER size = {.QuadPart = 0};
    file->seekable =
        GetFileType(file->handle) == FILE_TYPE_DISK && GetFileSizeEx(file->handle, &size);
    file->size = (uint64_t)size.QuadPart;
    return HEXR_OK;
}

static hexr_status create(hx_file *file, hexr_error *error)
{
    file->handle = open_handle(file->path, GENERIC_WRITE, OPEN_EXISTING);
    if (file->handle != INVALID_HANDLE_VALUE) {
        if (GetFileType(file->handle) != FILE_TYPE_DISK) {
            return HEXR_OK;
        }
        (void)CloseHandle(file->handle);
    }
    file->seekable = true;
    for (DWORD attempt = 0; attempt < MOST_NAMES; attempt++) {
        (void)swprintf(file->temporary, file->path_room, L"%ls.hexr-%lx-%lx.tmp", file->path,
                       GetCurrentThreadId(), attempt);
        file->handle = open_handle(file->temporary, GENERIC_READ | GENERIC_WRITE, CREATE_NEW);
        if (file->handle != INVALID_HANDLE_VALUE) {
            return HEXR_OK;
        }
        if (GetLastError() != ERROR_FILE_EXISTS) {
            break;
        }
    }
    file->temporary[0] = L'\0';
    return fail_system(error, "create", file);
}

static hexr_status start(const char *path, hexr_status (*how)(hx_file *, hexr_error *),
                         const hexr_context *context, hx_file **file, hexr_error *error)
{
    hx_file *started = hx_alloc(context, 1, sizeof *started, error);
    if (started == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    *started = (hx_file){.context = *context, .handle = INVALID_HANDLE_VALUE};
    hexr_status status = set_path(started, path, error);
    if (status == HEXR_OK) {
        status = how(started, error);
    }
    if (status != HEXR_OK) {
        hx_file_close(started);
        return status;
    }
    *file = started;
    return HEXR_OK;
}

hexr_status hx_file_open(const char *path, const hexr_context *context, hx_file **file,
                         hexr_error *error)
{
    return start(path, open_for_reading, context, file, error);
}

hexr_status hx_file_create(const char *path, const hexr_context *context, hx_file **file,
                           hexr_error *error)
{
    return start(path, create, context, file, error);
}

hexr_status hx_file_commit(hx_file *file, hexr_error *error)
{
    const bool closed = CloseHandle(file->handle);
    file->handle = INVALID_HANDLE_VALUE;
    if (!closed) {
        return fail_system(error, "write", file);
    }
    if (file->seekable && !MoveFileExW(file->temporary, file->path, MOVEFILE_REPLACE_EXISTING)) {
        return fail_system(error, "replace", file);
    }
    file->temporary[0] = L'\0';
    return HEXR_OK;
}

void hx_file_close(hx_file *file)
{
    if (file == NULL) {
        return;
    }
    if (file->handle != INVALID_HANDLE_VALUE) {
        (void)CloseHandle(file->handle);
    }
    if (file->temporary != NULL && file->temporary[0] != L'\0') {
        (void)DeleteFileW(file->temporary);
    }
    hx_free(&file->context, file->name);
    hx_free(&file->context, file->path);
    hx_free(&file->context, file);
}

bool hx_file_seekable(const hx_file *file)
{
    return file->seekable;
}

uint64_t hx_file_size(const hx_file *file)
{
    return file->size;
}

static OVERLAPPED position(uint64_t offset)
{
    OVERLAPPED at;
    memset(&at, 0, sizeof at);
    at.Offset = (DWORD)offset;
    at.OffsetHigh = (DWORD)(offset >> 32);
    return at;
}

hexr_status hx_file_read(hx_file *file, uint64_t offset, void *bytes, size_t size, size_t *got,
                         hexr_error *error)
{
    for (*got = 0; *got < size;) {
        OVERLAPPED at = position(offset + *got);
        DWORD moved = 0;
        if (!ReadFile(file->handle, (uint8_t *)bytes + *got,
                      (DWORD)HX_MIN(size - *got, LARGEST_TRANSFER), &moved,
                      file->seekable ? &at : NULL) &&
            GetLastError() != ERROR_HANDLE_EOF && GetLastError() != ERROR_BROKEN_PIPE) {
            return fail_system(error, "read", file);
        }
        if (moved == 0) {
            break;
        }
        *got += moved;
    }
    return HEXR_OK;
}

hexr_status hx_file_write(hx_file *file, uint64_t offset, const void *bytes, size_t size,
                          hexr_error *error)
{
    for (size_t done = 0; done < size;) {
        OVERLAPPED at = position(offset + done);
        DWORD moved = 0;
        if (!WriteFile(file->handle, (const uint8_t *)bytes + done,
                       (DWORD)HX_MIN(size - done, LARGEST_TRANSFER), &moved,
                       file->seekable ? &at : NULL)) {
            return fail_system(error, "write", file);
        }
        done += moved;
    }
    return HEXR_OK;
}
#endif

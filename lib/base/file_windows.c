/* Files over Windows. */
#include "base/file.h"

#ifdef _WIN32
#include <string.h>
#include <wchar.h>
#include <windows.h>

enum { MOST_NAMES = 100, NAME_ROOM = 40, LARGEST_TRANSFER = 1 << 24 };

/* A virus scanner or an indexer may hold a file for a moment. */
enum { MOST_TRIES = 10, PAUSE_MILLISECONDS = 50 };

/* Paths that start so may be longer than 260 characters. */
static const wchar_t local_prefix[] = L"\\\\?\\";
static const wchar_t share_prefix[] = L"\\\\?\\UNC";

struct hx_file {
    hexr_context context;
    HANDLE handle;
    bool seekable;
    uint64_t size;
    char *name;         /* as the caller gave it */
    wchar_t *path;      /* the same from the root, since the working folder may change */
    wchar_t *temporary; /* empty unless an output exists under it */
    wchar_t *aside;     /* room for one more name in that folder */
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
    size_t length = strlen(cause);
    while (length > 0 && strchr(". \r\n", cause[length - 1]) != NULL) {
        cause[--length] = '\0';
    }
    hx_error_set(error, HEXR_ERROR_IO, "cannot %s %s: %s", action, file->name, cause);
    if (error != NULL) {
        error->system_code = (int32_t)code;
    }
    return HEXR_ERROR_IO;
}

/* Makes room for the file's three paths, each of this length and a temporary name more. */
static hexr_status make_room(hx_file *file, size_t length, hexr_error *error)
{
    const size_t room = length + NAME_ROOM;
    wchar_t *paths = hx_alloc_zero(&file->context, 3 * (uint64_t)room, sizeof *paths, error);
    if (paths == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    hx_free(&file->context, file->path);
    file->path = paths;
    file->temporary = paths + room;
    file->aside = paths + 2 * room;
    return HEXR_OK;
}

static hexr_status set_full_path(hx_file *file, const wchar_t *given, hexr_error *error)
{
    const DWORD length = GetFullPathNameW(given, 0, NULL, NULL);
    HX_TRY(make_room(file, length + HX_COUNT(share_prefix), error));
    wchar_t *full = file->aside;
    if (length == 0 || GetFullPathNameW(given, length, full, NULL) >= length) {
        return fail_system(error, "find", file);
    }
    /* "C:\a" and "\\server\a" need a prefix. "\\?\C:\a" and the device "\\.\NUL" have one. */
    const bool local = full[0] != L'\\';
    const bool shared = !local && !((full[2] == L'?' || full[2] == L'.') && full[3] == L'\\');
    (void)wcscpy(file->path, local ? local_prefix : shared ? share_prefix : L"");
    (void)wcscat(file->path, full + shared);
    return HEXR_OK;
}

static hexr_status set_path(hx_file *file, const char *path, hexr_error *error)
{
    /* UTF-16 never needs more units than UTF-8 has bytes. */
    const size_t room = strlen(path) + 1;
    file->name = hx_copy_text(&file->context, path, error);
    wchar_t *wide = file->name ? hx_alloc(&file->context, room, sizeof *wide, error) : NULL;
    if (wide == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    const hexr_status status =
        MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, wide, (int)room) > 0
            ? set_full_path(file, wide, error)
            : HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the path %s is not UTF-8", path);
    hx_free(&file->context, wide);
    return status;
}

static HANDLE open_handle(const wchar_t *path, DWORD access, DWORD disposition, void *rights)
{
    SECURITY_ATTRIBUTES security = {sizeof security, rights, FALSE};
    return CreateFileW(path, access, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                       &security, disposition, FILE_ATTRIBUTE_NORMAL, NULL);
}

static hexr_status open_for_reading(hx_file *file, hexr_error *error)
{
    file->handle = open_handle(file->path, GENERIC_READ, OPEN_EXISTING, NULL);
    if (file->handle == INVALID_HANDLE_VALUE) {
        return fail_system(error, "open", file);
    }
    LARGE_INTEGER size = {.QuadPart = 0};
    file->seekable =
        GetFileType(file->handle) == FILE_TYPE_DISK && GetFileSizeEx(file->handle, &size);
    file->size = (uint64_t)size.QuadPart;
    return HEXR_OK;
}

/* Writes a name in the output's folder that is unlikely to be taken. */
static void make_up_name(const hx_file *file, DWORD attempt, wchar_t *name)
{
    const size_t folder = (size_t)(wcsrchr(file->path, L'\\') + 1 - file->path);
    LARGE_INTEGER now;
    (void)QueryPerformanceCounter(&now);
    (void)wmemcpy(name, file->path, folder);
    (void)swprintf(name + folder, NAME_ROOM, L".hexr-%lx-%lx.tmp", GetCurrentThreadId(),
                   now.LowPart + attempt);
}

/* Takes the path of the file that is open, which is where any symbolic link leads. */
static hexr_status follow_links(hx_file *file, hexr_error *error)
{
    const DWORD length = GetFinalPathNameByHandleW(file->handle, NULL, 0, FILE_NAME_NORMALIZED);
    /* Some drivers cannot tell, and have no links either. */
    if (length == 0) {
        return HEXR_OK;
    }
    HX_TRY(make_room(file, length, error));
    const DWORD got =
        GetFinalPathNameByHandleW(file->handle, file->path, length + 1, FILE_NAME_NORMALIZED);
    return got > 0 && got <= length ? HEXR_OK : fail_system(error, "find", file);
}

/* The access list of the file that is there, for hx_free(); NULL if there is none. */
static hexr_status read_rights(const hx_file *file, void **rights, hexr_error *error)
{
    DWORD size = 0;
    *rights = NULL;
    if (GetFileSecurityW(file->path, DACL_SECURITY_INFORMATION, NULL, 0, &size) ||
        GetLastError() != ERROR_INSUFFICIENT_BUFFER) {
        return HEXR_OK;
    }
    *rights = hx_alloc(&file->context, size, 1, error);
    if (*rights == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    return GetFileSecurityW(file->path, DACL_SECURITY_INFORMATION, *rights, size, &size)
               ? HEXR_OK
               : fail_system(error, "replace", file);
}

static hexr_status create_temporary(hx_file *file, void *rights, hexr_error *error)
{
    for (DWORD attempt = 0; attempt < MOST_NAMES; attempt++) {
        make_up_name(file, attempt, file->temporary);
        file->handle =
            open_handle(file->temporary, GENERIC_READ | GENERIC_WRITE, CREATE_NEW, rights);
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

static hexr_status create(hx_file *file, hexr_error *error)
{
    /* This fails for a folder and for a read-only file, which is better said before the work. */
    file->handle = open_handle(file->path, GENERIC_WRITE, OPEN_EXISTING, NULL);
    if (file->handle != INVALID_HANDLE_VALUE) {
        if (GetFileType(file->handle) != FILE_TYPE_DISK) {
            return HEXR_OK;
        }
        HX_TRY(follow_links(file, error));
        (void)CloseHandle(file->handle);
        file->handle = INVALID_HANDLE_VALUE;
    } else if (GetLastError() != ERROR_FILE_NOT_FOUND &&
               GetLastError() != ERROR_SHARING_VIOLATION) {
        return fail_system(error, "create", file);
    }
    file->seekable = true;
    void *rights = NULL;
    hexr_status status = read_rights(file, &rights, error);
    if (status == HEXR_OK) {
        status = create_temporary(file, rights, error);
    }
    hx_free(&file->context, rights);
    return status;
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

hx_file *hx_file_temporary(const hexr_context *context)
{
    hx_file *file = hx_alloc(context, 1, sizeof *file, NULL);
    if (file == NULL) {
        return NULL;
    }
    *file = (hx_file){.context = *context, .handle = INVALID_HANDLE_VALUE, .seekable = true};
    file->name = hx_copy_text(context, "a temporary file", NULL);
    if (file->name != NULL && make_room(file, MAX_PATH + 1, NULL) == HEXR_OK &&
        GetTempPathW(MAX_PATH + 1, file->path) > 0 && file->path[0] != L'\0') {
        make_up_name(file, 0, file->aside);
        file->handle = CreateFileW(file->aside, GENERIC_READ | GENERIC_WRITE, 0, NULL, CREATE_NEW,
                                   FILE_ATTRIBUTE_TEMPORARY | FILE_FLAG_DELETE_ON_CLOSE, NULL);
    }
    if (file->handle == INVALID_HANDLE_VALUE) {
        hx_file_close(file);
        return NULL;
    }
    return file;
}

/* A file that is open, as the input of a conversion in place is, cannot be replaced in one step.
 * But it can be renamed, and removed as soon as it is closed. */
static bool replace_open_file(hx_file *file)
{
    make_up_name(file, 0, file->aside);
    if (!MoveFileExW(file->path, file->aside, 0)) {
        return false;
    }
    if (MoveFileExW(file->temporary, file->path, 0)) {
        (void)DeleteFileW(file->aside);
        return true;
    }
    const DWORD code = GetLastError();
    (void)MoveFileExW(file->aside, file->path, 0);
    SetLastError(code);
    return false;
}

static bool put_in_place(hx_file *file)
{
    for (DWORD tries = 1;; tries++) {
        if (MoveFileExW(file->temporary, file->path, MOVEFILE_REPLACE_EXISTING) ||
            (GetLastError() == ERROR_ACCESS_DENIED && replace_open_file(file))) {
            return true;
        }
        if (GetLastError() != ERROR_SHARING_VIOLATION || tries == MOST_TRIES) {
            return false;
        }
        Sleep(PAUSE_MILLISECONDS);
    }
}

hexr_status hx_file_commit(hx_file *file, hexr_error *error)
{
    const bool closed = CloseHandle(file->handle);
    file->handle = INVALID_HANDLE_VALUE;
    if (!closed) {
        return fail_system(error, "write", file);
    }
    if (file->seekable && !put_in_place(file)) {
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

/* Files, folders and standard streams over Windows. Bytes go through handles and not through the
 * C library, so no line end is ever translated. */
#include "system/files.h"

#ifdef _WIN32
#include "system/windows_text.h"
#include "text/text.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <stdlib.h>
#include <string.h>

/* Consoles and network drives refuse much larger transfers. */
enum { LARGEST_TRANSFER = 1 << 24, LARGEST_TEXT = 1 << 13 };

/* Sets errno from the last error, and returns false. */
static bool failed(void)
{
    static const struct {
        DWORD code;
        int number;
    } causes[] = {
        {ERROR_FILE_NOT_FOUND, ENOENT},    {ERROR_PATH_NOT_FOUND, ENOENT},
        {ERROR_INVALID_NAME, ENOENT},      {ERROR_INVALID_DRIVE, ENOENT},
        {ERROR_BAD_NETPATH, ENOENT},       {ERROR_BAD_NET_NAME, ENOENT},
        {ERROR_ACCESS_DENIED, EACCES},     {ERROR_SHARING_VIOLATION, EBUSY},
        {ERROR_ALREADY_EXISTS, EEXIST},    {ERROR_FILE_EXISTS, EEXIST},
        {ERROR_DIRECTORY, ENOTDIR},        {ERROR_DISK_FULL, ENOSPC},
        {ERROR_BROKEN_PIPE, EPIPE},        {ERROR_NO_DATA, EPIPE},
        {ERROR_PIPE_NOT_CONNECTED, EPIPE}, {ERROR_WRITE_PROTECT, EROFS},
        {ERROR_INVALID_HANDLE, EBADF},     {ERROR_FILENAME_EXCED_RANGE, ENAMETOOLONG},
    };
    const DWORD code = GetLastError();
    errno = EIO;
    for (size_t i = 0; i < COUNT(causes); i++) {
        errno = causes[i].code == code ? causes[i].number : errno;
    }
    return false;
}

static bool is_separator(char c)
{
    return c == '\\' || c == '/';
}

size_t path_drive_length(const char *path)
{
    if (!is_separator(path[0]) || !is_separator(path[1])) {
        return isalpha((uint8_t)path[0]) && path[1] == ':' ? 2 : 0;
    }
    /* \\server\share, or \\?\C: */
    const size_t server = 2 + strcspn(path + 2, PATH_SEPARATORS);
    return path[server] == '\0' ? server : server + 1 + strcspn(path + server + 1, PATH_SEPARATORS);
}

/* In the form that starts with \\?\, which alone may be longer than 260 characters. */
char *path_resolve(const char *path)
{
    wchar_t *given = widen(path, strlen(path));
    const DWORD room = GetFullPathNameW(given, 0, NULL, NULL);
    wchar_t *wide = allocate((size_t)room + 1, sizeof *wide);
    (void)GetFullPathNameW(given, room, wide, NULL);
    char *full = narrow(wide);
    free(wide);
    free(given);
    if (*full == '\0' || strncmp(full, "\\\\?\\", 4) == 0 || strncmp(full, "\\\\.\\", 4) == 0) {
        return full;
    }
    const bool shared = full[0] == '\\';
    char *resolved = format_string("\\\\?\\%s%s", shared ? "UNC" : "", full + shared);
    free(full);
    return resolved;
}

static wchar_t *system_path(const char *path)
{
    char *resolved = path_resolve(path);
    wchar_t *wide = widen(resolved, strlen(resolved));
    free(resolved);
    return wide;
}

char *path_fold_case(const char *path)
{
    wchar_t *wide = widen(path, strlen(path));
    const int length = (int)wcslen(wide);
    (void)LCMapStringEx(LOCALE_NAME_INVARIANT, LCMAP_UPPERCASE, wide, length, wide, length, NULL,
                        NULL, 0);
    char *folded = narrow(wide);
    free(wide);
    return folded;
}

/* Sets errno on failure. */
static HANDLE open_path(const char *path, DWORD access, DWORD disposition, DWORD flags)
{
    wchar_t *wide = system_path(path);
    HANDLE handle =
        CreateFileW(wide, access, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, NULL,
                    disposition, flags, NULL);
    if (handle == INVALID_HANDLE_VALUE) {
        (void)failed();
    }
    free(wide);
    return handle;
}

static HANDLE handle_of(int descriptor)
{
    static const DWORD standard[] = {STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, STD_ERROR_HANDLE};
    if (descriptor <= STANDARD_ERROR) {
        return GetStdHandle(standard[descriptor]);
    }
    return (HANDLE)_get_osfhandle(descriptor); /* NOLINT(performance-no-int-to-ptr) */
}

static int descriptor_of(HANDLE handle)
{
    return handle != INVALID_HANDLE_VALUE ? _open_osfhandle((intptr_t)handle, _O_BINARY) : -1;
}

static file_time time_of(LARGE_INTEGER ticks)
{
    const int64_t rate = 10000000;
    return (file_time){ticks.QuadPart / rate, (int32_t)(ticks.QuadPart % rate * 100)};
}

static bool describe(HANDLE handle, file_status *status)
{
    const DWORD type = GetFileType(handle);
    *status = (file_status){.kind = type == FILE_TYPE_PIPE ? KIND_PIPE : KIND_DEVICE};
    if (type != FILE_TYPE_DISK) {
        return type != FILE_TYPE_UNKNOWN || failed();
    }
    BY_HANDLE_FILE_INFORMATION file;
    FILE_BASIC_INFO times;
    if (!GetFileInformationByHandle(handle, &file) ||
        !GetFileInformationByHandleEx(handle, FileBasicInfo, &times, sizeof times)) {
        return failed();
    }
    *status = (file_status){.kind = file.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY ? KIND_FOLDER
                                                                                     : KIND_FILE,
                            .size = (uint64_t)file.nFileSizeHigh << 32 | file.nFileSizeLow,
                            .volume = file.dwVolumeSerialNumber,
                            .number = (uint64_t)file.nFileIndexHigh << 32 | file.nFileIndexLow,
                            .modified = time_of(times.LastWriteTime),
                            .changed = time_of(times.ChangeTime)};
    return true;
}

/* Such as NUL or \\.\pipe\name. Merely to open a pipe would use up its connection. */
static bool is_device_name(const char *path)
{
    char *resolved = path_resolve(path);
    const bool device = strncmp(resolved, "\\\\.\\", 4) == 0 && strchr(resolved, ':') == NULL;
    free(resolved);
    return device;
}

/* FNV-1a of the path, for the network drives that give every file the number 0. */
static uint64_t number_by_name(const char *path)
{
    char *resolved = path_resolve(path);
    char *folded = path_fold_case(resolved);
    uint64_t hash = UINT64_C(0xCBF29CE484222325);
    for (const char *at = folded; *at != '\0'; at++) {
        hash = (hash ^ (uint8_t)*at) * UINT64_C(0x100000001B3);
    }
    free(folded);
    free(resolved);
    return hash;
}

bool file_look_up(const char *path, file_status *status)
{
    *status = (file_status){.kind = KIND_DEVICE};
    if (!is_device_name(path)) {
        HANDLE handle =
            open_path(path, FILE_READ_ATTRIBUTES, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
        if (handle == INVALID_HANDLE_VALUE) {
            return false;
        }
        const bool described = describe(handle, status);
        (void)CloseHandle(handle);
        if (!described) {
            return false;
        }
    }
    status->number = status->number != 0 ? status->number : number_by_name(path);
    return true;
}

bool file_look_up_open(int descriptor, file_status *status)
{
    return describe(handle_of(descriptor), status);
}

bool file_is_readable(const char *path)
{
    if (is_device_name(path)) {
        return true;
    }
    HANDLE handle = open_path(path, GENERIC_READ, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
    return handle != INVALID_HANDLE_VALUE && CloseHandle(handle);
}

bool file_is_terminal(const char *path)
{
    char *resolved = path_resolve(path);
    const bool console =
        strcasecmp(resolved, "\\\\.\\CON") == 0 || strcasecmp(path, "CONOUT$") == 0;
    free(resolved);
    return console;
}

/* _isatty() would also say so of NUL. */
bool file_is_open_terminal(int descriptor)
{
    DWORD mode = 0;
    return GetConsoleMode(handle_of(descriptor), &mode);
}

int terminal_columns(int descriptor)
{
    CONSOLE_SCREEN_BUFFER_INFO screen;
    return GetConsoleScreenBufferInfo(handle_of(descriptor), &screen) ? screen.dwSize.X : 0;
}

int file_open(const char *path, bool follow_links)
{
    return descriptor_of(open_path(path, GENERIC_READ, OPEN_EXISTING,
                                   follow_links ? 0 : FILE_FLAG_OPEN_REPARSE_POINT));
}

int file_create_anew(const char *path)
{
    wchar_t *wide = system_path(path);
    (void)DeleteFileW(wide);
    free(wide);
    return descriptor_of(open_path(path, GENERIC_WRITE, CREATE_NEW, 0));
}

void file_close(int descriptor)
{
    if (descriptor >= 0) {
        (void)_close(descriptor);
    }
}

static int64_t read_handle(int descriptor, void *bytes, size_t size, OVERLAPPED *place)
{
    const DWORD wanted = size < LARGEST_TRANSFER ? (DWORD)size : LARGEST_TRANSFER;
    DWORD got = 0;
    const bool done = ReadFile(handle_of(descriptor), bytes, wanted, &got, place) ||
                      GetLastError() == ERROR_BROKEN_PIPE || GetLastError() == ERROR_HANDLE_EOF ||
                      failed();
    return done ? (int64_t)got : -1;
}

int64_t file_read(int descriptor, void *bytes, size_t size)
{
    return read_handle(descriptor, bytes, size, NULL);
}

int64_t file_read_at(int descriptor, uint64_t offset, void *bytes, size_t size)
{
    OVERLAPPED place = {.Offset = (DWORD)offset, .OffsetHigh = (DWORD)(offset >> 32)};
    return read_handle(descriptor, bytes, size, &place);
}

int64_t file_position(int descriptor)
{
    LARGE_INTEGER position = {.QuadPart = 0};
    return SetFilePointerEx(handle_of(descriptor), position, &position, FILE_CURRENT)
               ? position.QuadPart
               : -1;
}

/* As UTF-16, which shows right whatever the console's code page, and leaves that as it is. */
static bool write_console(HANDLE console, const char *bytes, size_t size)
{
    wchar_t *wide = widen(bytes, size);
    bool written = true;
    DWORD moved = 0;
    for (const wchar_t *at = wide; written && *at != L'\0'; at += moved) {
        DWORD count = (DWORD)wcsnlen(at, LARGEST_TEXT);
        count -= count > 1 && IS_HIGH_SURROGATE(at[count - 1]);
        written = (WriteConsoleW(console, at, count, &moved, NULL) && moved > 0) || failed();
    }
    free(wide);
    return written;
}

bool write_all(int descriptor, const void *bytes, size_t size)
{
    if (size > 0 && file_is_open_terminal(descriptor)) {
        return write_console(handle_of(descriptor), bytes, size);
    }
    DWORD moved = 0;
    for (const char *at = bytes; size > 0; at += moved, size -= moved) {
        const DWORD wanted = size < LARGEST_TRANSFER ? (DWORD)size : LARGEST_TRANSFER;
        if (!WriteFile(handle_of(descriptor), at, wanted, &moved, NULL)) {
            return failed();
        }
    }
    return true;
}

bool folder_make(const char *path)
{
    wchar_t *wide = system_path(path);
    const bool made = CreateDirectoryW(wide, NULL) || failed();
    free(wide);
    return made;
}

bool folder_remove(const char *path)
{
    wchar_t *wide = system_path(path);
    const bool removed = RemoveDirectoryW(wide) || failed();
    free(wide);
    return removed;
}

/* Here every file has a name, so a folder that is in use is not empty. */
int folder_announce_use(const char *path)
{
    (void)path;
    return -1;
}

bool folder_is_used_alone(int announcement)
{
    (void)announcement;
    return true;
}

/* Files that are marked as hidden, such as Thumbs.db, are left out. */
bool folder_list(const char *path, void (*take)(void *user, const char *name), void *user)
{
    const bool bare = is_separator(path[strlen(path) - 1]) || path[strlen(path) - 1] == ':';
    char *everything = format_string("%s%s*", path, bare ? "" : "\\");
    wchar_t *wide = system_path(everything);
    WIN32_FIND_DATAW entry;
    HANDLE search = FindFirstFileW(wide, &entry);
    for (bool more = search != INVALID_HANDLE_VALUE; more; more = FindNextFileW(search, &entry)) {
        char *name = narrow(entry.cFileName);
        if ((entry.dwFileAttributes & FILE_ATTRIBUTE_HIDDEN) == 0) {
            take(user, name);
        }
        free(name);
    }
    const bool listed =
        GetLastError() == ERROR_NO_MORE_FILES || GetLastError() == ERROR_FILE_NOT_FOUND || failed();
    if (search != INVALID_HANDLE_VALUE) {
        (void)FindClose(search);
    }
    free(wide);
    free(everything);
    return listed;
}
#endif

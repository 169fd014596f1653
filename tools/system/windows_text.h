/* Between the command's UTF-8 and the UTF-16 of Windows. Results are for free(). */
#ifndef TOOLS_WINDOWS_TEXT_H
#define TOOLS_WINDOWS_TEXT_H

#include "text/memory.h"

#include <windows.h>

static inline wchar_t *widen(const char *bytes, size_t length)
{
    /* UTF-16 never needs more units than UTF-8 has bytes. */
    wchar_t *wide = allocate(length + 1, sizeof *wide);
    (void)MultiByteToWideChar(CP_UTF8, 0, bytes, (int)length, wide, (int)length);
    return wide;
}

static inline char *narrow(const wchar_t *wide)
{
    const size_t room = 3 * wcslen(wide) + 1;
    char *bytes = allocate(room, 1);
    (void)WideCharToMultiByte(CP_UTF8, 0, wide, -1, bytes, (int)room, NULL, NULL);
    return bytes;
}

#endif

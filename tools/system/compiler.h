/* What the command asks of the compiler and its library beyond C11. */
#ifndef TOOLS_COMPILER_H
#define TOOLS_COMPILER_H

#if defined(__MINGW32__) && !defined(__clang__)
#define FORMAT_OF(at, first) __attribute__((format(gnu_printf, at, first)))
#define NEVER_NULL __attribute__((returns_nonnull))
#elif defined(__GNUC__) || defined(__clang__)
#define FORMAT_OF(at, first) __attribute__((format(printf, at, first)))
#define NEVER_NULL __attribute__((returns_nonnull))
#else
#define FORMAT_OF(at, first)
#define NEVER_NULL
#endif

#define PRINTF(format_index) FORMAT_OF(format_index, (format_index) + 1)
#define PRINTF_LIST(format_index) FORMAT_OF(format_index, 0)

#ifdef _MSC_VER
#include <string.h>
#define strcasecmp _stricmp
#define strncasecmp _strnicmp
#else
#include <strings.h>
#endif

#endif

/* Errors, limits and the context that every other hexr header builds on.
 *
 * Rules that hold for the whole library:
 *
 * - A function that can fail returns a hexr_status and takes a hexr_error last.
 *   The error may be NULL, and is written only on failure. A handle or result that
 *   the call would have made is then NULL or empty.
 * - In an options struct zero is every default, and a NULL pointer stands for
 *   all defaults. Start from `= {0}`: later releases turn `reserved` members
 *   into options.
 * - Functions may be called from any thread. A handle belongs to one thread at
 *   a time; different handles share nothing. A forked child may use and close
 *   the handles that were not inside a call at the fork.
 * - Paths and names are UTF-8. Functions that free or close accept NULL.
 * - The library never prints, exits or aborts. */
#ifndef HEXR_BASE_H
#define HEXR_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define HEXR_VERSION_MAJOR 1
#define HEXR_VERSION_MINOR 1
#define HEXR_VERSION_PATCH 0

/* On Windows, HEXR_DLL says that the libraries are DLLs. CMake's targets define it; without it
 * calls work all the same, through one more jump. */
#if defined(_WIN32)
#if defined(HEXR_BUILDING_SHARED)
#define HEXR_API __declspec(dllexport)
#elif defined(HEXR_DLL)
#define HEXR_API __declspec(dllimport)
#else
#define HEXR_API
#endif
#elif defined(__GNUC__)
#define HEXR_API __attribute__((visibility("default")))
#else
#define HEXR_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* The version of the library in use, such as "1.1.0". */
HEXR_API const char *hexr_version(void);

/* The instruction set in use: "portable", "sse4", "avx2", "avx512", "neon" or "simd128". The
 * environment variable HEXR_CPU, read once, caps it. Results never depend on it. */
HEXR_API const char *hexr_cpu_name(void);

typedef enum hexr_status {
    HEXR_OK = 0,
    HEXR_ERROR_ARGUMENT = 1,    /* the call itself is wrong */
    HEXR_ERROR_MEMORY = 2,      /* the allocator failed, or hexr_limits.memory forbids the size */
    HEXR_ERROR_IO = 3,          /* a file or callback failed */
    HEXR_ERROR_FORMAT = 4,      /* the input is not in a format that this function reads */
    HEXR_ERROR_CORRUPT = 5,     /* the input breaks the rules of its format */
    HEXR_ERROR_UNSUPPORTED = 6, /* valid, but it uses something that hexr lacks */
    HEXR_ERROR_LIMIT = 7,       /* the input is past one of hexr_limits */
    HEXR_ERROR_INCOMPLETE = 8,  /* an interrupted file lacks the pixels asked for */
    HEXR_ERROR_NOT_FOUND = 9,   /* no such part, level, layer or channel */
    HEXR_ERROR_OVERFLOW = 10,   /* a value exceeds half's range, under HEXR_OVERFLOW_ERROR */
    HEXR_ERROR_MISMATCH = 11,   /* a written file failed its verification */
    HEXR_ERROR_CANCELLED = 12   /* the progress callback returned false */
} hexr_status;

/* A stable lower-case word for a status, such as "corrupt". */
HEXR_API const char *hexr_status_name(hexr_status status);

typedef struct hexr_error {
    hexr_status status;
    int32_t system_code; /* errno or GetLastError() where the system refused; else 0 */
    /* The member of hexr_limits that was passed, such as "channels", or NULL. */
    const char *limit;
    /* One line that names the cause and the place inside the file. It names the
     * input file only if that cannot be opened. Text taken from a file has its
     * control characters and invalid UTF-8 escaped. */
    char message[1024];
    uint64_t reserved[4];
} hexr_error;

/* What untrusted input may ask for. Zero gives the default in brackets. */
typedef struct hexr_limits {
    uint64_t dimension;    /* width or height of an image [2^24] */
    uint64_t pixels;       /* width times height [2^36] */
    uint64_t channels;     /* channels in one part [16,384] */
    uint64_t parts;        /* parts in one file [16,384] */
    uint64_t header_bytes; /* all the headers of one file [256 MiB] */
    uint64_t deep_samples; /* deep samples in one chunk [2^28] */
    uint64_t memory;       /* bytes in any one allocation [16 GiB] */
    uint64_t reserved[5];
} hexr_limits;

/* Both functions are called from several threads at once. `allocate` returns
 * memory aligned as malloc's is, or NULL; `release` is never given NULL, and an
 * arena may leave it NULL. */
typedef struct hexr_allocator {
    void *(*allocate)(void *user, size_t size);
    void (*release)(void *user, void *memory);
    void *user;
} hexr_allocator;

/* Lets hexr work on the caller's threads. `run` calls task(argument, i) once
 * for each i below `count`, in any order and on any threads (one will do), and
 * returns when all those calls have. */
typedef struct hexr_task_runner {
    void (*run)(void *user, uint32_t count, void (*task)(void *argument, uint32_t index),
                void *argument);
    void *user;
} hexr_task_runner;

/* The resources a call may use, and how it reports. Handles keep a copy. */
typedef struct hexr_context {
    hexr_allocator allocator; /* default: malloc and free */
    hexr_limits limits;
    uint32_t threads;        /* default: the cores this process may use */
    hexr_task_runner runner; /* default: threads that belong to the handle */
    /* Told, from 0 to 1, how far the current pass over an image has come;
     * returning false cancels the call. It runs on any of the working threads,
     * one at a time. */
    bool (*progress)(void *user, double fraction);
    /* Told, in one line and on the calling thread, of anything that changed or
     * may misrepresent data without being an error, such as clamped values. */
    void (*warning)(void *user, const char *message);
    void *user; /* for `progress` and `warning` */
    uint64_t reserved[8];
} hexr_context;

/* Frees memory that the library handed over, under the context it was given. */
HEXR_API void hexr_free(const hexr_context *context, void *memory);

/* The number of threads that a context stands for. */
HEXR_API uint32_t hexr_thread_count(const hexr_context *context);

#ifdef __cplusplus
}
#endif
#endif

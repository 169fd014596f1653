/* Finding out how many cores this process may use. */
#include "base/cpu.h"

#include "base/compiler.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#ifdef _WIN32
#include <windows.h>
#else
#include <sched.h>
#include <unistd.h>
#endif

#if defined(_WIN32)
uint32_t hx_cpu_cores(void)
{
    SYSTEM_INFO system;
    GetSystemInfo(&system);
    return HX_MAX(system.dwNumberOfProcessors, 1);
}
#elif defined(__linux__)
/* The cores' worth of time that a container is allowed, or 0 for no quota. */
static uint32_t read_quota(void)
{
    FILE *file = fopen("/sys/fs/cgroup/cpu.max", "re");
    if (file == NULL) {
        return 0;
    }
    char line[64] = "";
    const bool has_line = fgets(line, sizeof line, file) != NULL;
    (void)fclose(file);
    char *rest = line;
    const uint64_t quota = has_line ? strtoull(line, &rest, 10) : 0;
    const uint64_t period = strtoull(rest, NULL, 10);
    return quota == 0 || period == 0 ? 0 : (uint32_t)((quota + period - 1) / period);
}

uint32_t hx_cpu_cores(void)
{
    static _Atomic int64_t known_quota = -1;
    int64_t quota = atomic_load_explicit(&known_quota, memory_order_relaxed);
    if (quota < 0) {
        quota = read_quota();
        atomic_store_explicit(&known_quota, quota, memory_order_relaxed);
    }
    cpu_set_t allowed;
    const int64_t cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                              ? CPU_COUNT(&allowed)
                              : sysconf(_SC_NPROCESSORS_ONLN);
    return (uint32_t)(quota > 0 && quota < cores ? quota : HX_MAX(cores, 1));
}
#else
uint32_t hx_cpu_cores(void)
{
    const int64_t cores = sysconf(_SC_NPROCESSORS_ONLN);
    return (uint32_t)HX_MAX(cores, 1);
}
#endif

/* Finding out how many cores this process may use. */
#include "base/bits.h"
#include "base/cpu.h"

#if defined(_WIN32)
#include <windows.h>

uint32_t hx_cpu_cores(void)
{
    /* Masks cover one group of up to 64 cores, so they count only if one has been narrowed. */
    DWORD_PTR allowed = 0;
    DWORD_PTR all = 0;
    if (GetProcessAffinityMask(GetCurrentProcess(), &allowed, &all) && allowed != 0 &&
        allowed != all) {
        return hx_count_ones(allowed);
    }
    const DWORD cores = GetActiveProcessorCount(ALL_PROCESSOR_GROUPS);
    return HX_MAX(cores, 1);
}
#elif defined(__linux__)
#include "base/quota.h"

#include <sched.h>
#include <stdatomic.h>
#include <unistd.h>

uint32_t hx_cpu_cores(void)
{
    static _Atomic int64_t known_quota = -1;
    int64_t quota = atomic_load_explicit(&known_quota, memory_order_relaxed);
    if (quota < 0) {
        quota = hx_cpu_quota("");
        atomic_store_explicit(&known_quota, quota, memory_order_relaxed);
    }
    cpu_set_t allowed;
    const int64_t cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                              ? CPU_COUNT(&allowed)
                              : sysconf(_SC_NPROCESSORS_ONLN);
    return (uint32_t)(quota > 0 && quota < cores ? quota : HX_MAX(cores, 1));
}
#else
#include <unistd.h>

uint32_t hx_cpu_cores(void)
{
    const int64_t cores = sysconf(_SC_NPROCESSORS_ONLN);
    return (uint32_t)HX_MAX(cores, 1);
}
#endif

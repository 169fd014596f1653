/* Finding out what the processor can do, and how much of it this process may use. */
#include "base/cpu.h"

#include "base/compiler.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <windows.h>
#else
#include <sched.h>
#include <unistd.h>
#endif

#if HX_X86
#include <cpuid.h>

static hx_cpu detect(void)
{
    uint32_t a = 0;
    uint32_t b = 0;
    uint32_t c = 0;
    uint32_t d = 0;
    const uint32_t basic = bit_OSXSAVE | bit_AVX | bit_F16C | bit_POPCNT;
    if (!__get_cpuid(1, &a, &b, &c, &d) || (c & basic) != basic ||
        !__get_cpuid(0x80000001, &a, &b, &c, &d) || (c & bit_LZCNT) == 0 ||
        !__get_cpuid_count(7, 0, &a, &b, &c, &d)) {
        return HX_CPU_PORTABLE;
    }
    /* The registers that the operating system saves: YMM, then mask and ZMM too. */
    uint32_t saved = 0;
    __asm__("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    const uint32_t avx2 = bit_AVX2 | bit_BMI | bit_BMI2;
    const uint32_t avx512 = bit_AVX512F | bit_AVX512BW | (uint32_t)bit_AVX512VL;
    if ((b & avx2) != avx2 || (saved & 0x06) != 0x06) {
        return HX_CPU_PORTABLE;
    }
    return (b & avx512) == avx512 && (saved & 0xE6) == 0xE6 ? HX_CPU_AVX512 : HX_CPU_AVX2;
}
#else
static hx_cpu detect(void)
{
    return HX_ARM ? HX_CPU_NEON : HX_CPU_PORTABLE;
}
#endif

const char *hx_cpu_name(hx_cpu level)
{
    static const char *const names[] = {"portable", "avx2", "avx512", "neon"};
    return names[level];
}

static hx_cpu apply_cap(hx_cpu level, const char *cap)
{
    if (cap != NULL && strcmp(cap, hx_cpu_name(HX_CPU_PORTABLE)) == 0) {
        return HX_CPU_PORTABLE;
    }
    if (cap != NULL && strcmp(cap, hx_cpu_name(HX_CPU_AVX2)) == 0 && level == HX_CPU_AVX512) {
        return HX_CPU_AVX2;
    }
    return level;
}

hx_cpu hx_cpu_level(void)
{
    /* Threads that race here all store the same answer. */
    static _Atomic int32_t known = -1;
    int32_t level = atomic_load_explicit(&known, memory_order_relaxed);
    if (HX_UNLIKELY(level < 0)) {
        level = (int32_t)apply_cap(detect(), getenv("HEXR_CPU"));
        atomic_store_explicit(&known, level, memory_order_relaxed);
    }
    return (hx_cpu)level;
}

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

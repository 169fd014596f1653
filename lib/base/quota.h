/* The CPU time that Linux's control groups allow this process. */
#ifndef HX_QUOTA_H
#define HX_QUOTA_H

#include <stdint.h>

/* The tightest quota of the process's group and those above it, under either version of cgroups,
 * in cores and rounded up; 0 if there is none. /proc and /sys are looked for below `root`. */
uint32_t hx_cpu_quota(const char *root);

#endif

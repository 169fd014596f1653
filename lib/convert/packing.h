/* One pass of a conversion into its destination: OpenEXR files, or a receiver. */
#ifndef HX_PACKING_H
#define HX_PACKING_H

#include "base/output.h"
#include "convert/plan.h"

static inline uint32_t hx_file_count(const hx_plan *plan)
{
    return plan->product == HX_ONE_FILE ? 1 : plan->part_count;
}

/* Both fill in the report, but for what verification finds. `overflow` is not to float. */

/* One output with HX_OUTPUT_PATCH for each file, which the caller commits. */
hexr_status hx_pack_files(hx_plan *plan, hexr_overflow overflow, hx_output *const *outputs,
                          hexr_error *error);

/* Begins and writes; the caller finishes. */
hexr_status hx_pack_for(hx_plan *plan, hexr_overflow overflow, const hexr_receiver *receiver,
                        hexr_error *error);

#endif

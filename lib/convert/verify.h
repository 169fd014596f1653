/* Holding a written file against what its plan predicts. */
#ifndef HX_VERIFY_H
#define HX_VERIFY_H

#include "convert/plan.h"

/* Reads the input again beside the files, a reader for each, and puts the findings in the plan's
 * reports. A mismatch is a finding; a file that cannot be read is a failure. */
hexr_status hx_verify_files(hx_plan *plan, hexr_reader *const *files, hexr_error *error);

#endif

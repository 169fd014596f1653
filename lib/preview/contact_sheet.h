/* All the layers of a file in one labelled grid. */
#ifndef HX_CONTACT_SHEET_H
#define HX_CONTACT_SHEET_H

#include "hexr/tonemap.h"
#include "stream/dispenser.h"

typedef struct hx_contact_sheet hx_contact_sheet;

/* The options have been checked and have their depth. The sheet keeps the report
 * up to date. *sheet is to be closed after a failure too. */
hexr_status hx_contact_sheet_open(hexr_reader *reader, const hexr_tonemap_options *options,
                                  hexr_tonemap_report *report, hx_contact_sheet **sheet,
                                  hexr_error *error);
void hx_contact_sheet_close(hx_contact_sheet *sheet);

/* A sheet is drawn in blocks of this height, from the top down. */
uint32_t hx_contact_sheet_band_rows(const hx_contact_sheet *sheet);
hx_make_rows_fn hx_contact_sheet_draw;

#endif

/* All the layers of a file in one labelled grid. */
#ifndef HX_CONTACT_SHEET_H
#define HX_CONTACT_SHEET_H

#include "hexr/tonemap.h"

typedef struct hx_contact_sheet hx_contact_sheet;

/* The options have been checked and have their depth. The sheet keeps the report
 * up to date. *sheet is to be closed after a failure too. */
hexr_status hx_contact_sheet_open(hexr_reader *reader, const hexr_tonemap_options *options,
                                  hexr_tonemap_report *report, hx_contact_sheet **sheet,
                                  hexr_error *error);
void hx_contact_sheet_close(hx_contact_sheet *sheet);

/* Stores the next rows; there must be that many left. */
hexr_status hx_contact_sheet_read(hx_contact_sheet *sheet, uint32_t rows, uint8_t *pixels,
                                  ptrdiff_t row_stride, hexr_error *error);

#endif

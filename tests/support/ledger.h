/* An allocator that counts its calls and can fail one of them. */
#ifndef LEDGER_H
#define LEDGER_H

#include "hexr/hexr.h"

typedef struct ledger {
    size_t calls, live;
    size_t largest; /* in bytes */
    size_t failing; /* the call that gives NULL, counted from 1; 0 for none */
    uint8_t stain;  /* unless it is 0, what new memory is filled with */
} ledger;

/* A context of one thread whose allocations go into the ledger. */
hexr_context ledger_context(ledger *book);

#endif

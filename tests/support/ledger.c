/* An allocator that counts its calls and can fail one of them. */
#include "support/ledger.h"

#include <stdlib.h>
#include <string.h>

static void *allocate(void *user, size_t size)
{
    ledger *book = user;
    if (++book->calls == book->failing) {
        return NULL;
    }
    book->live++;
    book->largest = size > book->largest ? size : book->largest;
    void *memory = malloc(size);
    return memory != NULL && book->stain != 0 ? memset(memory, book->stain, size) : memory;
}

static void release(void *user, void *memory)
{
    ((ledger *)user)->live--;
    free(memory);
}

hexr_context ledger_context(ledger *book)
{
    return (hexr_context){.allocator = {allocate, release, book}, .threads = 1};
}

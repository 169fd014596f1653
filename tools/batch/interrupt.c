/* Stopping cleanly on a signal. */
#include "batch/interrupt.h"

#include "system/process.h"

#include <stdatomic.h>
#include <time.h>

static atomic_int caught;
static atomic_int waiting;
static atomic_long caught_at;

static void take_note(int number)
{
    /* timeout(1) signals twice in a row, so only a later repeat is taken for impatience. */
    const long now = (long)time(NULL);
    long first = 0;
    const bool again = !atomic_compare_exchange_strong(&caught_at, &first, now) && now > first + 1;
    caught = number;
    if (waiting > 0 || again) {
        process_die_of(number);
    }
}

void interrupt_catch(void)
{
    process_catch_interrupts(take_note);
}

bool interrupt_pending(void)
{
    return caught != 0;
}

void interrupt_begin_wait(void)
{
    waiting++;
    interrupt_obey();
}

void interrupt_end_wait(void)
{
    waiting--;
}

void interrupt_obey(void)
{
    if (caught != 0) {
        process_die_of(caught);
    }
}

/* Stopping cleanly on a signal. */
#include "batch/interrupt.h"

#include "text/memory.h"

#include <signal.h>
#include <stdatomic.h>
#include <time.h>

static atomic_int caught;
static atomic_int waiting;
static atomic_long caught_at;

static void die_of(int number)
{
    (void)signal(number, SIG_DFL);
    (void)raise(number);
}

static void take_note(int number)
{
    /* timeout(1) signals twice in a row, so only a later repeat is taken for impatience. */
    const long now = (long)time(NULL);
    long first = 0;
    const bool again = !atomic_compare_exchange_strong(&caught_at, &first, now) && now > first + 1;
    caught = number;
    if (waiting > 0 || again) {
        die_of(number);
    }
}

void interrupt_catch(void)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < COUNT(numbers); i++) {
        struct sigaction action;
        /* What nohup or a shell has set to be ignored stays so. */
        if (sigaction(numbers[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN) {
            action = (struct sigaction){.sa_handler = take_note, .sa_flags = SA_RESTART};
            (void)sigaction(numbers[i], &action, NULL);
        }
    }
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
        die_of(caught);
    }
}

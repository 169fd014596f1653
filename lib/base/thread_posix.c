/* Threads and locks over POSIX. */
#include "base/thread.h"

#ifndef _WIN32
#include <signal.h>
#include <unistd.h>

void hx_mutex_init(hx_mutex *mutex)
{
    (void)pthread_mutex_init(mutex, NULL);
}

void hx_mutex_destroy(hx_mutex *mutex)
{
    (void)pthread_mutex_destroy(mutex);
}

void hx_lock(hx_mutex *mutex)
{
    (void)pthread_mutex_lock(mutex);
}

void hx_unlock(hx_mutex *mutex)
{
    (void)pthread_mutex_unlock(mutex);
}

void hx_condition_init(hx_condition *condition)
{
    (void)pthread_cond_init(condition, NULL);
}

void hx_condition_destroy(hx_condition *condition)
{
    (void)pthread_cond_destroy(condition);
}

void hx_wait(hx_condition *condition, hx_mutex *mutex)
{
    (void)pthread_cond_wait(condition, mutex);
}

void hx_wake_all(hx_condition *condition)
{
    (void)pthread_cond_broadcast(condition);
}

void hx_call_once(hx_once *once, void (*set_up)(void))
{
    (void)pthread_once(once, set_up);
}

uint32_t hx_process_id(void)
{
    return (uint32_t)getpid();
}

static void *enter(void *argument)
{
    const hx_thread *thread = argument;
    thread->run(thread->argument);
    return NULL;
}

bool hx_thread_start(hx_thread *thread)
{
    /* The thread inherits this mask, so signals sent to the process reach the
     * application's own threads. Faults must stay deliverable. */
    sigset_t blocked;
    sigset_t before;
    (void)sigfillset(&blocked);
    (void)sigdelset(&blocked, SIGSEGV);
    (void)sigdelset(&blocked, SIGBUS);
    (void)sigdelset(&blocked, SIGILL);
    (void)sigdelset(&blocked, SIGFPE);
    (void)pthread_sigmask(SIG_BLOCK, &blocked, &before);
    const bool started = pthread_create(&thread->handle, NULL, enter, thread) == 0;
    (void)pthread_sigmask(SIG_SETMASK, &before, NULL);
    return started;
}

void hx_thread_join(const hx_thread *thread)
{
    (void)pthread_join(thread->handle, NULL);
}
#endif

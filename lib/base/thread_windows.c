/* Threads and locks over Windows. */
#include "base/thread.h"

#ifdef _WIN32
#include <process.h>
#include <windows.h>

void hx_mutex_init(hx_mutex *mutex)
{
    InitializeSRWLock((PSRWLOCK)mutex);
}

void hx_mutex_destroy(hx_mutex *mutex)
{
    (void)mutex;
}

void hx_lock(hx_mutex *mutex)
{
    AcquireSRWLockExclusive((PSRWLOCK)mutex);
}

void hx_unlock(hx_mutex *mutex)
{
    ReleaseSRWLockExclusive((PSRWLOCK)mutex);
}

void hx_condition_init(hx_condition *condition)
{
    InitializeConditionVariable((PCONDITION_VARIABLE)condition);
}

void hx_condition_destroy(hx_condition *condition)
{
    (void)condition;
}

void hx_wait(hx_condition *condition, hx_mutex *mutex)
{
    (void)SleepConditionVariableSRW((PCONDITION_VARIABLE)condition, (PSRWLOCK)mutex, INFINITE, 0);
}

void hx_wake_all(hx_condition *condition)
{
    WakeAllConditionVariable((PCONDITION_VARIABLE)condition);
}

void hx_call_once(hx_once *once, void (*set_up)(void))
{
    BOOL pending = FALSE;
    if (InitOnceBeginInitialize((LPINIT_ONCE)once, 0, &pending, NULL) && pending) {
        set_up();
        (void)InitOnceComplete((LPINIT_ONCE)once, 0, NULL);
    }
}

uint32_t hx_process_id(void)
{
    return GetCurrentProcessId();
}

static unsigned __stdcall enter(void *argument)
{
    const hx_thread *thread = argument;
    thread->run(thread->argument);
    return 0;
}

bool hx_thread_start(hx_thread *thread)
{
    const uintptr_t handle = _beginthreadex(NULL, 0, enter, thread, 0, NULL);
    thread->handle = (HANDLE)handle; /* NOLINT(performance-no-int-to-ptr) */
    return handle != 0;
}

void hx_thread_join(const hx_thread *thread)
{
    (void)WaitForSingleObject(thread->handle, INFINITE);
    (void)CloseHandle(thread->handle);
}
#endif

/* The process and its threads over Windows. */
#include "system/process.h"

#ifdef _WIN32
#include "system/windows_text.h"

#include <process.h>
#include <shellapi.h>
#include <signal.h>

char **process_start(int *argc, char **argv)
{
    /* main() gets its arguments in a code page, which has lost most of Unicode. */
    int count = 0;
    wchar_t **wide = CommandLineToArgvW(GetCommandLineW(), &count);
    if (wide == NULL) {
        return argv;
    }
    char **words = allocate((size_t)count + 1, sizeof *words);
    for (int i = 0; i < count; i++) {
        words[i] = narrow(wide[i]);
    }
    (void)LocalFree(wide);
    /* A drive without a disk is an error like any other, and gets no dialog. */
    (void)SetErrorMode(SEM_FAILCRITICALERRORS);
    *argc = count;
    return words;
}

static void (*interrupt_handler)(int number);

/* Runs on a thread of its own. */
static BOOL WINAPI take_event(DWORD event)
{
    interrupt_handler(SIGINT);
    /* When the console closes, returning ends the process. Waiting leaves it time to tidy up. */
    if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT) {
        Sleep(INFINITE);
    }
    return TRUE;
}

void process_catch_interrupts(void (*handler)(int number))
{
    interrupt_handler = handler;
    (void)SetConsoleCtrlHandler(take_event, TRUE);
}

void process_die_of(int number)
{
    (void)number;
    (void)TerminateProcess(GetCurrentProcess(), STATUS_CONTROL_C_EXIT);
}

double process_seconds(void)
{
    LARGE_INTEGER ticks;
    LARGE_INTEGER rate;
    (void)QueryPerformanceCounter(&ticks);
    (void)QueryPerformanceFrequency(&rate);
    return (double)ticks.QuadPart / (double)rate.QuadPart;
}

void monitor_enter(monitor *self)
{
    AcquireSRWLockExclusive((PSRWLOCK)&self->mutex);
}

void monitor_leave(monitor *self)
{
    ReleaseSRWLockExclusive((PSRWLOCK)&self->mutex);
}

void monitor_wait(monitor *self)
{
    (void)SleepConditionVariableSRW((PCONDITION_VARIABLE)&self->news, (PSRWLOCK)&self->mutex,
                                    INFINITE, 0);
}

void monitor_wake_all(monitor *self)
{
    WakeAllConditionVariable((PCONDITION_VARIABLE)&self->news);
}

static unsigned __stdcall run_thread(void *self)
{
    ((thread *)self)->run(((thread *)self)->argument);
    return 0;
}

bool thread_start(thread *self)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
    self->handle = (HANDLE)_beginthreadex(NULL, 0, run_thread, self, 0, NULL);
    return self->handle != NULL;
}

void thread_join(const thread *self)
{
    (void)WaitForSingleObject(self->handle, INFINITE);
    (void)CloseHandle(self->handle);
}
#endif

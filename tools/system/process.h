/* The process, its clock, its threads and its interruption, over POSIX or Windows. */
#ifndef TOOLS_SYSTEM_PROCESS_H
#define TOOLS_SYSTEM_PROCESS_H

#include <stdbool.h>

#ifdef _WIN32
/* cmd.exe and PowerShell leave * and ? to the program. */
#define SHELL_EXPANDS_WILDCARDS false
/* SRWLOCK, CONDITION_VARIABLE and HANDLE are each one pointer. */
typedef void *system_mutex, *system_condition, *system_thread;
#define MONITOR_START                                                                              \
    {                                                                                              \
        0, 0                                                                                       \
    }
#else
#include <pthread.h>
#define SHELL_EXPANDS_WILDCARDS true
typedef pthread_mutex_t system_mutex;
typedef pthread_cond_t system_condition;
typedef pthread_t system_thread;
#define MONITOR_START                                                                              \
    {                                                                                              \
        PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER                                        \
    }
#endif

/* Readies the standard streams for images, and returns the arguments in UTF-8. */
char **process_start(int *argc, char **argv);

/* Has Ctrl-C, and a polite request to end, call a function that is safe in a signal handler. */
void process_catch_interrupts(void (*handler)(int number));
/* Ends the process as if that interrupt had not been caught. */
void process_die_of(int number);

/* Since some moment in the past. It never goes back. */
double process_seconds(void);

/* A lock, and a way to wait under it for news. Start from MONITOR_START. */
typedef struct monitor {
    system_mutex mutex;
    system_condition news;
} monitor;

void monitor_enter(monitor *self);
void monitor_leave(monitor *self);
void monitor_wait(monitor *self);
void monitor_wake_all(monitor *self);

typedef struct thread {
    void (*run)(void *argument);
    void *argument;
    system_thread handle;
} thread;

/* The struct must stay where it is until the join. */
bool thread_start(thread *self);
void thread_join(const thread *self);

#endif

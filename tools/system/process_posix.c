/* The process and its threads over POSIX. */
#include "system/process.h"

#ifndef _WIN32
#include "text/memory.h"

#include <fcntl.h>
#include <signal.h>
#include <time.h>
#include <unistd.h>

/* NOLINTNEXTLINE(readability-non-const-parameter): Windows counts the arguments anew. */
char **process_start(int *argc, char **argv)
{
    (void)argc;
    /* If a standard stream is closed, an output would get its number, and our messages with it. */
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
        if (fcntl(descriptor, F_GETFD) < 0) {
            (void)open("/dev/null", O_RDONLY);
        }
    }
    /* A closed pipe and a file size limit are failed writes like any other. */
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    return argv;
}

void process_catch_interrupts(void (*handler)(int number))
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < COUNT(numbers); i++) {
        struct sigaction action;
        /* What nohup or a shell has set to be ignored stays so. */
        if (sigaction(numbers[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN) {
            action = (struct sigaction){.sa_handler = handler, .sa_flags = SA_RESTART};
            (void)sigaction(numbers[i], &action, NULL);
        }
    }
}

void process_die_of(int number)
{
    (void)signal(number, SIG_DFL);
    (void)raise(number);
}

double process_seconds(void)
{
    struct timespec time = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

void monitor_enter(monitor *self)
{
    (void)pthread_mutex_lock(&self->mutex);
}

void monitor_leave(monitor *self)
{
    (void)pthread_mutex_unlock(&self->mutex);
}

void monitor_wait(monitor *self)
{
    (void)pthread_cond_wait(&self->news, &self->mutex);
}

void monitor_wake_all(monitor *self)
{
    (void)pthread_cond_broadcast(&self->news);
}

static void *run_thread(void *self)
{
    ((thread *)self)->run(((thread *)self)->argument);
    return NULL;
}

bool thread_start(thread *self)
{
    return pthread_create(&self->handle, NULL, run_thread, self) == 0;
}

void thread_join(const thread *self)
{
    (void)pthread_join(self->handle, NULL);
}
#endif

/* Threads, locks and one-time set-up, over POSIX or Windows. */
#ifndef HX_THREAD_H
#define HX_THREAD_H

#include <stdbool.h>
#include <stdint.h>

#ifdef _WIN32
/* SRWLOCK, CONDITION_VARIABLE, INIT_ONCE and HANDLE are each one pointer. */
typedef void *hx_mutex;
typedef void *hx_condition;
typedef void *hx_once;
typedef void *hx_thread_handle;
#define HX_ONCE_INIT 0
#else
#include <pthread.h>
typedef pthread_mutex_t hx_mutex;
typedef pthread_cond_t hx_condition;
typedef pthread_once_t hx_once;
typedef pthread_t hx_thread_handle;
#define HX_ONCE_INIT PTHREAD_ONCE_INIT
#endif

void hx_mutex_init(hx_mutex *mutex);
void hx_mutex_destroy(hx_mutex *mutex);
void hx_lock(hx_mutex *mutex);
void hx_unlock(hx_mutex *mutex);

void hx_condition_init(hx_condition *condition);
void hx_condition_destroy(hx_condition *condition);
void hx_wait(hx_condition *condition, hx_mutex *mutex);
void hx_wake_all(hx_condition *condition);

/* For tables that are computed on first use and constant afterwards. */
void hx_call_once(hx_once *once, void (*set_up)(void));

/* Differs after a fork, in whose child no other thread exists. */
uint32_t hx_process_id(void);

typedef struct hx_thread {
    void (*run)(void *argument);
    void *argument;
    hx_thread_handle handle;
} hx_thread;

/* Calls thread->run on a new thread. The struct must stay where it is until the join. */
bool hx_thread_start(hx_thread *thread);
void hx_thread_join(const hx_thread *thread);

#endif

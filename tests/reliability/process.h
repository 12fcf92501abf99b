// What the hosts of this folder share: random numbers, time, and what the process holds. Include it first.
#ifndef PROCESS_H
#define PROCESS_H

#define _GNU_SOURCE
#include <dirent.h>
#include <malloc.h>
#include <pthread.h>
#include <signal.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "../c/host.h"

#define LOAD(variable) __atomic_load_n(&(variable), __ATOMIC_SEQ_CST)
#define STORE(variable, value) __atomic_store_n(&(variable), (value), __ATOMIC_SEQ_CST)

static const char *const ENGINES[] = {"auto", "cdcl", "backdoor", "aco", "mfc", "samc", "walk"};
enum { ENGINE_COUNT = COUNT(ENGINES), COMPLETE_ENGINES = 3 };

// Six models.
#define PERMUTATIONS "n(1..3). 1 { q(X,Y) : n(Y) } 1 :- n(X). :- q(X,Y), q(Z,Y), X < Z. #show q/2."

// A number below `bound`, by SplitMix64.
static inline uint32_t draw(uint64_t *state, uint32_t bound) {
    uint64_t mixed = *state += 0x9e3779b97f4a7c15u;
    mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9u;
    mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111ebu;
    return (uint32_t)((mixed ^ mixed >> 31) % bound);
}

static inline long argument(int count, char **arguments, int index) {
    CHECK(index < count);
    return atol(arguments[index]);
}

static inline void pause_for(long microseconds) {
    nanosleep(&(struct timespec){microseconds / 1000000, microseconds % 1000000 * 1000}, NULL);
}

static inline pthread_t spawn(void *(*work)(void *), void *user) {
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, work, user) == 0);
    return thread;
}

static inline myrmex_solver *solver_with(const myrmex_program *program, const char *engine, const char *threads) {
    myrmex_solver *solver;
    OK(myrmex_solver_new(program, &solver));
    OK(myrmex_solver_set(solver, "engine", engine));
    OK(myrmex_solver_set(solver, "threads", threads));
    return solver;
}

static inline int entries(const char *path) {
    DIR *folder = opendir(path);
    int count = -2;
    CHECK(folder);
    while (readdir(folder)) count++;
    closedir(folder);
    return count;
}

// The kernel lists a thread for a moment after it was joined.
static inline bool has_threads(int count) {
    for (int round = 0; round < 1000 && entries("/proc/self/task") != count; round++) pause_for(1000);
    return entries("/proc/self/task") == count;
}

static inline long heap_kib(void) {
    struct mallinfo2 heap = mallinfo2();
    return (long)(heap.uordblks + heap.hblkhd) / 1024;
}

static inline long resident_kib(void) {
    FILE *file = fopen("/proc/self/statm", "r");
    long pages = 0;
    CHECK(file && fscanf(file, "%*d %ld", &pages) == 1);
    fclose(file);
    return pages * (sysconf(_SC_PAGESIZE) / 1024);
}

// Whether `work` returns, in a child process, within a minute.
static inline bool passes_in_child(void (*work)(void *), void *user) {
    int status;
    fflush(NULL);
    pid_t child = fork();
    CHECK(child >= 0);
    if (child == 0) {
        alarm(60);
        work(user);
        _exit(0);
    }
    CHECK(waitpid(child, &status, 0) == child);
    if (WIFSIGNALED(status)) fprintf(stderr, "a child has ended by the signal %s\n", strsignal(WTERMSIG(status)));
    return status == 0;
}

#endif

/*
 * The front of the C interface. The work is done by an engine, which is the .NET code compiled for one instruction set and lies
 * beside this library. An engine ends the process on a processor that lacks its instructions, so the choice is made here.
 */
#define _GNU_SOURCE
#include "nft.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#ifdef __APPLE__
#define SUFFIX ".dylib"
#else
#define SUFFIX ".so"
#endif

#define PATH_ROOM (PATH_MAX + 64)
#define MESSAGE_ROOM (2 * PATH_ROOM)

typedef int engine_entry(const char *operation, const nft_value *, const nft_value *, const nft_cancel *, nft_value **);

static pthread_mutex_t loading = PTHREAD_MUTEX_INITIALIZER;
static engine_entry *engine;
static int is_inherited; /* whether an engine was started by a process that this one was forked from */
static char folder[PATH_MAX];

static void before_fork(void) { pthread_mutex_lock(&loading); }

static void after_fork_in_parent(void) { pthread_mutex_unlock(&loading); }

/* The engine's threads are gone, and its locks may be held for ever. */
static void after_fork_in_child(void) {
    is_inherited |= engine != NULL;
    engine = NULL;
    pthread_mutex_unlock(&loading);
}

/* The library's own path may be relative, so it is resolved before the program can change its directory. */
__attribute__((constructor)) static void prepare(void) {
    Dl_info self;
    if (dladdr(folder, &self) && realpath(self.dli_fname, folder)) {
        *strrchr(folder, '/') = 0;
    }
    pthread_atfork(before_fork, after_fork_in_parent, after_fork_in_child);
}

/* Gives the path of the best engine that the processor can run, or returns 0 if there is none. */
static int choose_engine(char *path) {
#ifdef __x86_64__
    int has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi")
        && __builtin_cpu_supports("bmi2");
    int has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512cd")
        && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
    snprintf(path, PATH_ROOM, "%s/libnft-x86-64-v4" SUFFIX, folder);
    if (!has_avx512 || access(path, R_OK) != 0) {
        snprintf(path, PATH_ROOM, "%s/libnft-x86-64-v3" SUFFIX, folder);
    }
    return has_avx2;
#else
    snprintf(path, PATH_ROOM, "%s/libnft-armv8-a" SUFFIX, folder);
    return 1;
#endif
}

static int copy_file(const char *path, int target) {
    char block[1 << 14];
    ssize_t length = -1;
    int source = open(path, O_RDONLY | O_CLOEXEC);
    if (source >= 0) {
        do {
            length = read(source, block, sizeof block);
        } while (length > 0 && write(target, block, (size_t)length) == length);
        close(source);
    }
    return length == 0;
}

/* Opening the same file again would give the parent's engine, so a child opens a copy. */
static void *open_copy(const char *path) {
    char name[PATH_ROOM];
#ifdef __linux__
    int copy = memfd_create("libnft-engine", MFD_CLOEXEC);
    snprintf(name, sizeof name, "/proc/self/fd/%d", copy);

    /* Libraries are known by name, and an ancestor may have used this one. */
    while (copy >= 0 && dlopen(name, RTLD_NOW | RTLD_NOLOAD)) {
        int next = fcntl(copy, F_DUPFD_CLOEXEC, copy + 1);
        close(copy);
        copy = next;
        snprintf(name, sizeof name, "/proc/self/fd/%d", copy);
    }
#else
    const char *temporary = getenv("TMPDIR");
    snprintf(name, sizeof name, "%s/libnft-engine-XXXXXX", temporary ? temporary : "/tmp");
    int copy = mkstemp(name);
#endif
    if (copy < 0) {
        return NULL;
    }

    void *library = copy_file(path, copy) ? dlopen(name, RTLD_NOW | RTLD_LOCAL) : NULL;
#ifdef __linux__
    /* An open descriptor keeps its name from being given to another library. */
    if (!library) {
        close(copy);
    }
#else
    close(copy);
    unlink(name);
#endif
    return library;
}

/* An engine's first call starts its runtime, which sets SIGPIPE to be ignored. That choice is the program's. */
static void start_engine(engine_entry *entry) {
    struct sigaction on_broken_pipe;
    nft_value *about = NULL;
    sigaction(SIGPIPE, NULL, &on_broken_pipe);
    entry("about", NULL, NULL, NULL, &about);
    sigaction(SIGPIPE, &on_broken_pipe, NULL);
    nft_free(about);
}

static engine_entry *load_engine(char *message) {
    char path[PATH_ROOM];
    if (!choose_engine(path)) {
        strcpy(message, "This processor is too old for the native library of Nft, which needs AVX2 and FMA. "
                        "The .NET library and its tool run on any x86-64 processor.");
        return NULL;
    }

    engine_entry *entry = NULL;
    void *library = is_inherited ? open_copy(path) : dlopen(path, RTLD_NOW | RTLD_LOCAL);
    void *symbol = library ? dlsym(library, "nft_engine_call") : NULL;
    if (symbol) {
        memcpy(&entry, &symbol, sizeof entry);
        start_engine(entry);
    } else {
        const char *reason = dlerror();
        snprintf(message, MESSAGE_ROOM, "Nft cannot load its engine %s (%.*s). Keep all files of the library in one folder.",
                 path, PATH_MAX / 2, reason ? reason : "it could not be copied for a forked process");
    }
    return entry;
}

static nft_value *error_record(const char *message) {
    nft_value *record = malloc(sizeof *record), *field = malloc(sizeof *field);
    char *text = strdup(message);
    if (!record || !field || !text) {
        free(record);
        free(field);
        free(text);
        return NULL;
    }

    *field = nft_text("error", text);
    *record = nft_record(NULL, field, 1);
    return record;
}

static nft_status call(const char *operation, const nft_value *input, const nft_value *options, const nft_cancel *cancel, nft_value **result) {
    if (!result) {
        return NFT_BAD_INPUT;
    }

    pthread_mutex_lock(&loading);
    if (!engine) {
        static char message[MESSAGE_ROOM];
        engine = load_engine(message);
        *result = engine ? NULL : error_record(message);
    }
    engine_entry *entry = engine;
    pthread_mutex_unlock(&loading);
    return entry ? (nft_status)entry(operation, input, options, cancel, result) : NFT_UNAVAILABLE;
}

#define OPERATION(name) \
    nft_status nft_##name(const nft_value *input, const nft_value *options, const nft_cancel *cancel, nft_value **result) { \
        return call(#name, input, options, cancel, result); \
    }

OPERATION(forward)
OPERATION(inverse)
OPERATION(evolve)
OPERATION(propagate)
OPERATION(breathers)
OPERATION(read_waveform)
OPERATION(write_waveform)
OPERATION(read_spectrum)
OPERATION(write_spectrum)
OPERATION(simulate)
OPERATION(process)
OPERATION(about)
OPERATION(run_tool)

int nft_interface_version(void) { return NFT_INTERFACE_VERSION; }

const nft_value *nft_field(const nft_value *record, const char *name) {
    if (!record || record->type != NFT_RECORD || !name) {
        return NULL;
    }

    const nft_value *fields = record->data;
    for (size_t i = 0; i < record->count; i++) {
        if (fields[i].name && strcmp(fields[i].name, name) == 0) {
            return &fields[i];
        }
    }
    return NULL;
}

const char *nft_error(const nft_value *result) {
    const nft_value *error = nft_field(result, "error");
    return !result ? "There is no result: memory ran out." : error ? error->data : NULL;
}

/* The engine takes each value's data from malloc. Names are shared by all results, and stay. */
static void free_contents(const nft_value *value) {
    if (value->type == NFT_RECORD || value->type == NFT_LIST) {
        for (size_t i = 0; i < value->count; i++) {
            free_contents((const nft_value *)value->data + i);
        }
    }
    free((void *)value->data);
}

void nft_free(nft_value *result) {
    if (result) {
        free_contents(result);
        free(result);
    }
}

/* What the tests of the C interface share. A test is a function that returns 1, or 0 at the first CHECK that fails. */
#ifndef CHECK_H
#define CHECK_H

#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "nft.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define RECORD(...) (&(nft_value){NULL, NFT_RECORD, COUNT(((nft_value[]){__VA_ARGS__})), 0, 0, (nft_value[]){__VA_ARGS__}})

#define CHECK(condition) \
    do { \
        if (!(condition)) { \
            printf("%s:%d: %s is false\n", __FILE__, __LINE__, #condition); \
            return 0; \
        } \
    } while (0)

#define TEST(function) {#function, function}

typedef struct test {
    const char *name;
    int (*run)(void);
} test;

#define SAMPLES 1024

/* Fills t with times from -32 to 32, and q with amplitude * sech(t - delay). */
static inline void sample_sech(double *t, double *q, double amplitude, double delay) {
    for (int i = 0; i < SAMPLES; i++) {
        t[i] = -32 + 64.0 * i / (SAMPLES - 1);
        q[i] = amplitude / cosh(t[i] - delay);
    }
}

static inline const double complex *complexes(const nft_value *record, const char *name) { return nft_field(record, name)->data; }

static inline int run_tests(const test *tests, size_t count) {
    size_t passed = 0;
    for (size_t i = 0; i < count; i++) {
        int has_passed = tests[i].run();
        printf("%s %s\n", has_passed ? "ok" : "FAILED", tests[i].name);
        fflush(stdout);
        passed += has_passed != 0;
    }
    printf("%zu passed, %zu failed\n", passed, count - passed);
    return passed != count;
}

#endif

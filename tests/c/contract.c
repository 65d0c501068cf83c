/* What nft.h promises: statuses, batches, threads, cancellation, and no leaks. */
#define _GNU_SOURCE
#include <malloc.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "check.h"

static double t[SAMPLES], q[SAMPLES];
static nft_value pulse_fields[2], pulse;

static int refuses(nft_operation *operation, const nft_value *input, const nft_value *options, const char *words) {
    nft_value *result;
    int is_refused = operation(input, options, NULL, &result) == NFT_BAD_INPUT && strstr(nft_error(result), words);
    if (!is_refused) {
        printf("expected '%s', but got '%s'\n", words, nft_error(result) ? nft_error(result) : "no error");
    }
    nft_free(result);
    return is_refused;
}

static int tells_its_version_and_uses_the_widest_vectors(void) {
    nft_value *about;
    CHECK(nft_interface_version() == NFT_INTERFACE_VERSION);
    CHECK(nft_about(NULL, NULL, NULL, &about) == NFT_OK && nft_error(about) == NULL);
    CHECK(nft_field(about, "version")->type == NFT_TEXT);
#ifdef __x86_64__
    CHECK(nft_field(about, "vectorBits")->number == (__builtin_cpu_supports("avx512vl") ? 512 : 256));
#endif
    CHECK(nft_field(nft_field(about, "absent"), "deeper") == NULL);
    nft_free(about);
    nft_free(NULL);
    return 1;
}

static int the_programs_signals_stay_as_they_were(void) {
    nft_value *result, config = nft_text(NULL, "{\"frames\": 2}");
    CHECK(nft_simulate(&config, NULL, NULL, &result) == NFT_OK);
    nft_free(result);
    CHECK(signal(SIGPIPE, SIG_DFL) == SIG_DFL && signal(SIGTERM, SIG_DFL) == SIG_DFL && signal(SIGCHLD, SIG_DFL) == SIG_DFL);
    return 1;
}

static int every_operation_refuses_a_missing_input(void) {
    nft_operation *operations[] = {nft_forward,       nft_inverse,        nft_evolve,   nft_propagate, nft_read_waveform, nft_write_waveform,
                                   nft_read_spectrum, nft_write_spectrum, nft_simulate, nft_process};
    for (size_t i = 0; i < COUNT(operations); i++) {
        CHECK(refuses(operations[i], NULL, NULL, ""));
    }
    CHECK(nft_forward(&pulse, NULL, NULL, NULL) == NFT_BAD_INPUT);
    return 1;
}

static int malformed_values_are_refused(void) {
    nft_value times = pulse_fields[1], unknown = {"q", 99, 0, 0, 0, NULL}, loop = {"fiber", NFT_RECORD, 1, 0, 0, &loop};
    CHECK(refuses(nft_forward, RECORD(nft_reals("q", NULL, SAMPLES, 0), times), NULL, "NULL"));
    CHECK(refuses(nft_forward, RECORD(nft_reals("q", q, (size_t)-1, 0), times), NULL, "too many"));
    CHECK(refuses(nft_forward, RECORD(nft_reals("q", q, 256, 4), times), NULL, "two polarizations"));
    CHECK(refuses(nft_forward, RECORD(nft_reals(NULL, q, SAMPLES, 0), times), NULL, "without a name"));
    CHECK(refuses(nft_forward, RECORD(unknown, times), NULL, "no nft_type"));
    CHECK(refuses(nft_forward, RECORD(pulse_fields[0], times, times), NULL, "twice"));
    CHECK(refuses(nft_forward, &pulse, RECORD(nft_number("tolerence", 1e-6)), "tolerance"));
    CHECK(refuses(nft_simulate, &loop, NULL, "nested"));
    return 1;
}

static int a_bad_item_does_not_stop_a_batch(void) {
    nft_value items[] = {pulse, nft_number(NULL, 1), pulse}, batch = nft_list(NULL, items, COUNT(items)), *list;
    CHECK(nft_forward(&batch, NULL, NULL, &list) == NFT_OK && list->type == NFT_LIST && list->count == 3);
    const nft_value *spectra = list->data;
    CHECK(!nft_error(&spectra[0]) && nft_error(&spectra[1]) && !nft_error(&spectra[2]));
    CHECK(cabs(complexes(&spectra[2], "eigenvalues")[0] - 1.7 * I) < 1e-9);
    nft_free(list);
    return 1;
}

static void *count_equal_results(void *expected) {
    size_t equal = 0, bytes = nft_field(expected, "b")->count * sizeof(double complex);
    for (int i = 0; i < 25; i++) {
        nft_value *spectrum;
        equal += nft_forward(&pulse, NULL, NULL, &spectrum) == NFT_OK && memcmp(complexes(spectrum, "b"), complexes(expected, "b"), bytes) == 0;
        nft_free(spectrum);
    }
    return (void *)equal;
}

static int threads_get_the_same_bits(void) {
    nft_value *expected;
    pthread_t threads[8];
    CHECK(nft_forward(&pulse, NULL, NULL, &expected) == NFT_OK);
    for (size_t i = 0; i < COUNT(threads); i++) {
        CHECK(pthread_create(&threads[i], NULL, count_equal_results, expected) == 0);
    }
    for (size_t i = 0; i < COUNT(threads); i++) {
        void *equal;
        CHECK(pthread_join(threads[i], &equal) == 0 && (size_t)equal == 25);
    }
    nft_free(expected);
    return 1;
}

static int stop_if_asked_on(void *thread) { return pthread_equal(pthread_self(), *(pthread_t *)thread); }

static int is_canceled(nft_operation *operation, const nft_value *input, const nft_value *options) {
    nft_value *result;
    pthread_t caller = pthread_self();
    nft_status status = operation(input, options, &(nft_cancel){stop_if_asked_on, &caller}, &result);
    nft_free(result);
    return status == NFT_CANCELED;
}

static int long_calls_can_be_canceled(void) {
    enum { LONG = 1 << 19, MANY = 20000 };
    static double times[LONG], samples[LONG];
    static nft_value items[MANY];
    for (int i = 0; i < LONG; i++) {
        times[i] = 0.1 * i;
        samples[i] = 0.01 * sin(1e-5 * times[i] * times[i]);
        items[i % MANY] = pulse;
    }

    nft_value batch = nft_list(NULL, items, MANY), config = nft_text(NULL, "{\"frames\": 10000000}");
    CHECK(is_canceled(nft_forward, RECORD(nft_reals("q", samples, LONG, 0), nft_reals("t", times, LONG, 0)), NULL));
    CHECK(is_canceled(nft_forward, &batch, NULL));
    CHECK(is_canceled(nft_propagate, &pulse, RECORD(nft_number("distance", 30))));
    CHECK(is_canceled(nft_simulate, &config, NULL));
    return 1;
}

static double resident_megabytes(void) {
    double pages = NAN;
    FILE *status = fopen("/proc/self/statm", "r");
    int is_read = fscanf(status, "%*f %lf", &pages) == 1;
    fclose(status);
    return is_read ? pages * sysconf(_SC_PAGESIZE) / 1e6 : NAN;
}

/* Each round is five calls: three that succeed, one that fails, and a batch with an item that fails. */
static int make_calls(int rounds) {
    static const double times[] = {-1, -0.5, 0, 0.5, 1}, samples[] = {0.2, 0.2, 0.2, 0.2, 0.2}, xi[] = {0, 1};
    double complex eigenvalue = 0.5 * I;
    nft_value *box = RECORD(nft_reals("q", samples, 5, 0), nft_reals("t", times, 5, 0));
    nft_value *soliton = RECORD(nft_complexes("eigenvalues", &eigenvalue, 1, 0), nft_number("residues", 1));
    nft_value *options = RECORD(nft_reals("xi", xi, 2, 0), nft_text("part", "continuous"), nft_number("tolerance", 1e-4));
    nft_value *distance = RECORD(nft_number("distance", 1)), batch = nft_list(NULL, (nft_value[]){*soliton, *box}, 2), *results[5];
    for (int round = 0; round < rounds; round++) {
        CHECK(nft_forward(box, options, NULL, &results[0]) == NFT_OK);
        CHECK(nft_evolve(results[0], distance, NULL, &results[1]) == NFT_OK);
        CHECK(nft_inverse(soliton, RECORD(nft_reals("t", times, 5, 0)), NULL, &results[2]) == NFT_OK);
        CHECK(nft_forward(soliton, options, NULL, &results[3]) == NFT_BAD_INPUT);
        CHECK(nft_evolve(&batch, distance, NULL, &results[4]) == NFT_OK);
        for (size_t i = 0; i < COUNT(results); i++) {
            nft_free(results[i]);
        }
    }
    return 1;
}

static int nothing_leaks_over_100000_calls(void) {
    /* The collector's heap reaches its working size first. */
    CHECK(make_calls(10000));
    double resident = resident_megabytes(), allocated = mallinfo2().uordblks;
    CHECK(make_calls(20000));
    printf("100,000 calls added %.0f bytes from malloc and %.1f MB of resident memory\n", mallinfo2().uordblks - allocated, resident_megabytes() - resident);

    /* The least that one kind of call could leak is 32 bytes a round. */
    CHECK(mallinfo2().uordblks - allocated < 16 * 20000);
    CHECK(resident_megabytes() - resident < 10);
    return 1;
}

int main(void) {
    signal(SIGPIPE, SIG_DFL);
    sample_sech(t, q, 2.2, 0);
    pulse_fields[0] = nft_reals("q", q, SAMPLES, 0);
    pulse_fields[1] = nft_reals("t", t, SAMPLES, 0);
    pulse = nft_record(NULL, pulse_fields, 2);
    const test tests[] = {
        TEST(tells_its_version_and_uses_the_widest_vectors),
        TEST(the_programs_signals_stay_as_they_were),
        TEST(every_operation_refuses_a_missing_input),
        TEST(malformed_values_are_refused),
        TEST(a_bad_item_does_not_stop_a_batch),
        TEST(nothing_leaks_over_100000_calls),
        TEST(threads_get_the_same_bits),
        TEST(long_calls_can_be_canceled),
    };
    return run_tests(tests, COUNT(tests));
}

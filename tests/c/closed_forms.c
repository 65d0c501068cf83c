/* The native library against closed forms. These are quick enough to run under an emulator. */
#define _GNU_SOURCE
#include "check.h"

static double t[SAMPLES], q[SAMPLES];
static const double xi[] = {-1.5, -0.4, 0, 0.3, 2};

static double complex sech_b(double amplitude, double delay, double at) { return -sin(M_PI * amplitude) / cosh(M_PI * at) * cexp(-2 * I * at * delay); }

/* The soliton of the eigenvalue 0.25 + 0.5i and the norming constant -1. */
static double complex soliton(double time, double distance) { return cexp(I * (0.75 * distance - 0.5 * time)) / cosh(time + distance); }

static int sech_spectrum_by(const char *method) {
    nft_value *s;
    sample_sech(t, q, 2.2, 1);
    nft_value *options = RECORD(nft_reals("xi", xi, COUNT(xi), 0), nft_text("method", method));
    CHECK(nft_forward(RECORD(nft_reals("q", q, SAMPLES, 0), nft_reals("t", t, SAMPLES, 0)), options, NULL, &s) == NFT_OK);
    for (size_t i = 0; i < COUNT(xi); i++) {
        CHECK(cabs(complexes(s, "b")[i] - sech_b(2.2, 1, xi[i])) < 1e-9);
    }
    CHECK(nft_field(s, "eigenvalues")->count == 2);
    CHECK(cabs(complexes(s, "eigenvalues")[0] - 1.7 * I) < 1e-9 && cabs(complexes(s, "eigenvalues")[1] - 0.7 * I) < 1e-9);
    CHECK(cabs(complexes(s, "normingConstants")[0] / exp(3.4) + 1) < 1e-9 && cabs(complexes(s, "normingConstants")[1] / exp(1.4) - 1) < 1e-9);
    nft_free(s);
    return 1;
}

static int sech_spectrum_by_the_fast_method(void) { return sech_spectrum_by("fast"); }

static int sech_spectrum_by_spps(void) { return sech_spectrum_by("spps"); }

static int sech_from_its_spectrum(void) {
    static double band[1201];
    static double complex b[COUNT(band)];
    for (size_t i = 0; i < COUNT(band); i++) {
        band[i] = 0.02 * i - 12;
        b[i] = sech_b(1.2, 1, band[i]);
    }

    nft_value *pulse;
    double complex eigenvalue = 0.7 * I;
    sample_sech(t, q, 1.2, 1);
    nft_value *spectrum = RECORD(nft_reals("xi", band, COUNT(band), 0), nft_complexes("b", b, COUNT(band), 0),
                                 nft_complexes("eigenvalues", &eigenvalue, 1, 0), nft_number("normingConstants", -exp(1.4)));
    CHECK(nft_inverse(spectrum, RECORD(nft_reals("t", t, SAMPLES, 0)), NULL, &pulse) == NFT_OK);
    for (int i = 0; i < SAMPLES; i++) {
        CHECK(cabs(complexes(pulse, "q")[i] - q[i]) < 1e-9);
    }
    nft_free(pulse);
    return 1;
}

static int evolved_soliton(void) {
    nft_value *evolved, *pulse;
    double complex eigenvalue = 0.25 + 0.5 * I;
    sample_sech(t, q, 1, 0);
    nft_value *spectrum = RECORD(nft_complexes("eigenvalues", &eigenvalue, 1, 0), nft_number("normingConstants", -1));
    CHECK(nft_evolve(spectrum, RECORD(nft_number("distance", 2)), NULL, &evolved) == NFT_OK);
    CHECK(nft_inverse(evolved, RECORD(nft_reals("t", t, SAMPLES, 0)), NULL, &pulse) == NFT_OK);
    for (int i = 0; i < SAMPLES; i++) {
        CHECK(cabs(complexes(pulse, "q")[i] - soliton(t[i], 2)) < 1e-12);
    }
    nft_free(evolved);
    nft_free(pulse);
    return 1;
}

static int propagated_soliton_of_two_polarizations(void) {
    static double complex rows[SAMPLES][2];
    sample_sech(t, q, 1, 0);
    for (int i = 0; i < SAMPLES; i++) {
        rows[i][0] = 0.6 * soliton(t[i], 0);
        rows[i][1] = 0.8 * I * soliton(t[i], 0);
    }

    nft_value *far;
    CHECK(nft_propagate(RECORD(nft_complexes("q", rows, SAMPLES, 2), nft_reals("t", t, SAMPLES, 0)), RECORD(nft_number("distance", 1)), NULL, &far) == NFT_OK);
    CHECK(nft_field(far, "q")->count == SAMPLES && nft_field(far, "q")->columns == 2);
    for (int i = 0; i < SAMPLES; i++) {
        CHECK(cabs(complexes(far, "q")[2 * i] - 0.6 * soliton(t[i], 1)) < 1e-7);
        CHECK(cabs(complexes(far, "q")[2 * i + 1] - 0.8 * I * soliton(t[i], 1)) < 1e-7);
    }
    nft_free(far);
    return 1;
}

static int spectrum_of_two_polarizations(void) {
    static double complex rows[SAMPLES][2];
    sample_sech(t, q, 0.4, 1);
    for (int i = 0; i < SAMPLES; i++) {
        rows[i][0] = 0.6 * q[i];
        rows[i][1] = 0.8 * I * q[i];
    }

    nft_value *s, *options = RECORD(nft_reals("xi", xi, COUNT(xi), 0), nft_text("part", "continuous"));
    CHECK(nft_forward(RECORD(nft_complexes("q", rows, SAMPLES, 2), nft_reals("t", t, SAMPLES, 0)), options, NULL, &s) == NFT_OK);
    for (size_t i = 0; i < COUNT(xi); i++) {
        CHECK(cabs(complexes(s, "b")[2 * i] - 0.6 * sech_b(0.4, 1, xi[i])) < 1e-9);
        CHECK(cabs(complexes(s, "b")[2 * i + 1] + 0.8 * I * sech_b(0.4, 1, xi[i])) < 1e-9);
    }
    nft_free(s);
    return 1;
}

static int noiseless_link_makes_no_errors(void) {
    nft_value *result, amplifier = *RECORD(nft_number("noise", 0));
    amplifier.name = "amplifier";
    CHECK(nft_simulate(RECORD(nft_number("frames", 4), amplifier), NULL, NULL, &result) == NFT_OK);
    CHECK(nft_field(result, "bits")->number == 4 * 64 * 4 && nft_field(result, "bitErrors")->number == 0);
    nft_free(result);
    return 1;
}

int main(void) {
    const test tests[] = {
        TEST(sech_spectrum_by_the_fast_method),
        TEST(sech_spectrum_by_spps),
        TEST(sech_from_its_spectrum),
        TEST(evolved_soliton),
        TEST(propagated_soliton_of_two_polarizations),
        TEST(spectrum_of_two_polarizations),
        TEST(noiseless_link_makes_no_errors),
    };
    return run_tests(tests, COUNT(tests));
}

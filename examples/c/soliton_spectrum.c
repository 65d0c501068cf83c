/* The spectrum of 2.2 sech t, which holds two solitons and a little radiation. docs/c.md says how to build it. */
#include <complex.h>
#include <math.h>
#include <stdio.h>

#include "nft.h"

#define SAMPLES 1024

int main(void) {
    double t[SAMPLES], q[SAMPLES];
    for (int i = 0; i < SAMPLES; i++) {
        t[i] = -32 + 64.0 * i / (SAMPLES - 1);
        q[i] = 2.2 / cosh(t[i]);
    }

    nft_value fields[] = {nft_reals("q", q, SAMPLES, 0), nft_reals("t", t, SAMPLES, 0)};
    nft_value pulse = nft_record(NULL, fields, 2);
    nft_value *spectrum;
    if (nft_forward(&pulse, NULL, NULL, &spectrum) != NFT_OK) {
        fprintf(stderr, "error: %s\n", nft_error(spectrum));
        nft_free(spectrum);
        return 1;
    }

    const nft_value *eigenvalues = nft_field(spectrum, "eigenvalues");
    const double complex *lambda = eigenvalues->data, *norming_constants = nft_field(spectrum, "normingConstants")->data;
    for (size_t k = 0; k < eigenvalues->count; k++) {
        printf("soliton at Im lambda = %.9f with the norming constant %+.6f\n", cimag(lambda[k]), creal(norming_constants[k]));
    }

    const nft_value *diagnostics = nft_field(spectrum, "diagnostics"), *warnings = nft_field(diagnostics, "warnings");
    printf("estimated error %.1e\n", nft_field(diagnostics, "estimatedError")->number);
    for (size_t k = 0; k < warnings->count; k++) {
        printf("warning: %s\n", (const char *)nft_field((const nft_value *)warnings->data + k, "message")->data);
    }

    nft_free(spectrum);
    return 0;
}

/*
 * The C interface of Nft: nonlinear Fourier transforms, fiber propagation, waveform files and optical links.
 *
 * Every operation takes an input and a record of options, and gives a result. All three are trees of nft_value, so later
 * releases add fields and options without changing a type or a signature. docs/c.md lists the fields.
 *
 * All functions may be called from any number of threads at once, and in the child of a fork. They only read their arguments,
 * and keep no pointer to them. Text is UTF-8.
 */
#ifndef NFT_H
#define NFT_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Grows when functions, fields or options are added. Nothing is ever removed or changed. */
#define NFT_INTERFACE_VERSION 1

typedef enum nft_status {
    NFT_OK = 0,
    NFT_FAILED = 1,     /* such as a full disk, or no memory */
    NFT_BAD_INPUT = 2,  /* the message names the value and the remedy */
    NFT_CANCELED = 3,
    NFT_UNAVAILABLE = 4 /* the processor is too old, or a file of the library is missing */
} nft_status;

typedef enum nft_type {
    NFT_NONE = 0,      /* as a field, the same as one that is left out */
    NFT_NUMBER = 1,    /* number; 0 and 1 stand for false and true */
    NFT_TEXT = 2,      /* data is a string that ends with 0 */
    NFT_REALS = 3,     /* data is count rows of doubles */
    NFT_COMPLEXES = 4, /* data is count rows of (re, im) pairs of doubles, as double _Complex and std::complex<double> are */
    NFT_RECORD = 5,    /* data is count values, each with a name */
    NFT_LIST = 6       /* data is count values */
} nft_type;

typedef struct nft_value {
    const char *name; /* of a field of a record; otherwise NULL */
    int64_t type;     /* an nft_type */
    size_t count;
    size_t columns;   /* the length of an array's rows, which follow each other; 0 for a plain vector */
    double number;
    const void *data;
} nft_value;

/* A running operation calls requested(context) about every 20 ms, on the thread that called it, and stops if that is not 0. */
typedef struct nft_cancel {
    int (*requested)(void *context);
    void *context;
} nft_cancel;

/*
 * The form of all operations. options and cancel may be NULL. Pass *result to nft_free whatever the status: after a failure it
 * is a record whose field "error" is the message, or NULL if not even that could be allocated.
 */
typedef nft_status nft_operation(const nft_value *input, const nft_value *options, const nft_cancel *cancel, nft_value **result);

/* These five also take a list of inputs, work through it on all cores, and give a list. An item that fails has only "error". */
nft_operation nft_forward;   /* waveform -> spectrum */
nft_operation nft_inverse;   /* spectrum -> waveform, at the times of the option "t" */
nft_operation nft_evolve;    /* spectrum -> spectrum, after the option "distance" */
nft_operation nft_propagate; /* waveform -> waveform, after the option "distance" */
nft_operation nft_breathers; /* points on a plane wave -> waveform, at the times of the option "t" */

nft_operation nft_read_waveform;  /* path -> waveform */
nft_operation nft_write_waveform; /* waveform -> the file of the option "path" */
nft_operation nft_read_spectrum;  /* path -> spectrum */
nft_operation nft_write_spectrum; /* spectrum -> the file of the option "path" */

nft_operation nft_simulate; /* config -> the figures of the link */
nft_operation nft_process;  /* path or waveform of a capture -> its figures, for the option "config" */

nft_operation nft_about;    /* NULL -> "version" and "vectorBits" */
nft_operation nft_run_tool; /* list of words -> "exitCode". It takes over the process's signals, as the command nft does. */

/* The NFT_INTERFACE_VERSION of the library that is loaded. */
int nft_interface_version(void);

/* The field of a record, or NULL if there is none. record may be NULL, so calls can be nested. */
const nft_value *nft_field(const nft_value *record, const char *name);

/* The message in the result of an operation that failed, or in such an item of a list. NULL for one that did not fail. */
const char *nft_error(const nft_value *result);

/* Frees a result with all that is in it. NULL is allowed. */
void nft_free(nft_value *result);

/* Values that point to the caller's memory. */
static inline nft_value nft_number(const char *name, double number) {
    nft_value value = {name, NFT_NUMBER, 0, 0, number, NULL};
    return value;
}

static inline nft_value nft_text(const char *name, const char *text) {
    nft_value value = {name, NFT_TEXT, 0, 0, 0, text};
    return value;
}

static inline nft_value nft_reals(const char *name, const double *reals, size_t count, size_t columns) {
    nft_value value = {name, NFT_REALS, count, columns, 0, reals};
    return value;
}

static inline nft_value nft_complexes(const char *name, const void *pairs, size_t count, size_t columns) {
    nft_value value = {name, NFT_COMPLEXES, count, columns, 0, pairs};
    return value;
}

static inline nft_value nft_record(const char *name, const nft_value *fields, size_t count) {
    nft_value value = {name, NFT_RECORD, count, 0, 0, fields};
    return value;
}

static inline nft_value nft_list(const char *name, const nft_value *items, size_t count) {
    nft_value value = {name, NFT_LIST, count, 0, 0, items};
    return value;
}

#ifdef __cplusplus
}
#endif

#endif

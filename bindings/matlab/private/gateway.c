/*
 * The one MEX function behind the functions nft_*: [result, status] = gateway(operation, input, options), for each operation of nft.h.
 * Structs are records, and cell and struct arrays are lists. It uses the separate complex API, which MATLAB and Octave share.
 */
#define _GNU_SOURCE
#include <ctype.h>
#include <dlfcn.h>
#include <signal.h>
#include <stdbool.h>
#include <string.h>

#include "mex.h"
#include "nft.h"

#define DEEPEST_NESTING 40
#define LONGEST_NAME 63

static const struct {
    const char *name;
    nft_operation *run;
} operations[] = {
    {"forward", nft_forward},
    {"inverse", nft_inverse},
    {"evolve", nft_evolve},
    {"propagate", nft_propagate},
    {"breathers", nft_breathers},
    {"read_waveform", nft_read_waveform},
    {"write_waveform", nft_write_waveform},
    {"read_spectrum", nft_read_spectrum},
    {"write_spectrum", nft_write_spectrum},
    {"simulate", nft_simulate},
    {"process", nft_process},
};

/* An error leaves the gateway without returning. Memory from mxMalloc is then freed for us, and this at the next call. */
static nft_value *result;

static void free_result(void) {
    nft_free(result);
    result = NULL;
}

/* Neither program has a documented way to ask about Ctrl-C. Where the symbol is missing, a call runs to its end. */
#ifdef HAVE_OCTAVE
#define INTERRUPT_SYMBOL "octave_interrupt_state"
#define TO_UTF8 mxArrayToString

static int is_interrupted(void *symbol) { return symbol && *(volatile sig_atomic_t *)symbol > 0; }
#else
#define INTERRUPT_SYMBOL "utIsInterruptPending"
#define TO_UTF8 mxArrayToUTF8String

static int is_interrupted(void *symbol) {
    bool (*is_pending)(void);
    memcpy(&is_pending, &symbol, sizeof is_pending);
    return symbol && is_pending();
}
#endif

static void refuse(const char *name, const char *problem) { mexErrMsgIdAndTxt("nft:badInput", "%s %s", name ? name : "The input", problem); }

static const mxArray *converted(const char *function, const mxArray *array) {
    mxArray *input = (mxArray *)array, *output;
    mexCallMATLAB(1, &output, 1, &input, function);
    return output;
}

/* Rows follow each other in the library, and columns here. A real vector is the same in both, and is not copied. */
static nft_value from_numbers(const char *name, const mxArray *array) {
    array = mxIsSparse(array) ? converted("full", array) : array;
    array = mxIsDouble(array) ? array : converted("double", array);
    size_t rows = mxGetM(array), columns = mxGetN(array), parts = mxIsComplex(array) ? 2 : 1;
    if (rows * columns == 0) {
        return nft_reals(name, NULL, 0, columns == 2 ? 2 : 0);
    }

    const double *re = mxGetPr(array), *im = parts == 2 ? mxGetPi(array) : NULL;
    if (!im && (rows == 1 || columns == 1)) {
        return rows == columns ? nft_number(name, *re) : nft_reals(name, re, rows, columns);
    }

    double *numbers = mxMalloc(rows * columns * parts * sizeof *numbers), *next = numbers;
    for (size_t row = 0; row < rows; row++) {
        for (size_t column = 0; column < columns; column++) {
            *next++ = re[column * rows + row];
            if (im) {
                *next++ = im[column * rows + row];
            }
        }
    }
    return im ? nft_complexes(name, numbers, rows, columns) : nft_reals(name, numbers, rows, columns);
}

static nft_value from_array(const char *name, const mxArray *array, int depth);

static nft_value from_struct(const char *name, const mxArray *array, size_t index, int depth) {
    int count = mxGetNumberOfFields(array);
    nft_value *fields = mxCalloc((size_t)count + 1, sizeof *fields);
    for (int i = 0; i < count; i++) {
        fields[i] = from_array(mxGetFieldNameByNumber(array, i), mxGetFieldByNumber(array, (mwIndex)index, i), depth + 1);
    }
    return nft_record(name, fields, (size_t)count);
}

static nft_value from_text(const char *name, const mxArray *array) {
    if (mxGetM(array) > 1) {
        refuse(name, "has several rows of text. Give one, or a cell array.");
    }
    for (size_t i = 0; i < mxGetNumberOfElements(array); i++) {
        if (((const mxChar *)mxGetData(array))[i] == 0) {
            refuse(name, "holds a null character.");
        }
    }
    return nft_text(name, TO_UTF8(array));
}

static nft_value from_array(const char *name, const mxArray *array, int depth) {
    nft_value none = {name, NFT_NONE, 0, 0, 0, NULL};
    if (!array || (mxIsNumeric(array) && mxGetM(array) == 0 && mxGetN(array) == 0)) {
        return none;
    }
    if (depth > DEEPEST_NESTING) {
        refuse(name, "is nested too deep.");
    }
    if (mxIsClass(array, "string")) {
        return from_array(name, converted("convertStringsToChars", array), depth + 1);
    }
    if (mxGetNumberOfDimensions(array) > 2) {
        refuse(name, "has more than two dimensions.");
    }
    if (mxIsChar(array)) {
        return from_text(name, array);
    }
    if (mxIsNumeric(array) || mxIsLogical(array)) {
        return from_numbers(name, array);
    }
    if (!mxIsStruct(array) && !mxIsCell(array)) {
        refuse(name, "must be numbers, text, a struct or a cell array.");
    }

    size_t count = mxGetNumberOfElements(array);
    if (mxIsStruct(array) && count == 1) {
        return from_struct(name, array, 0, depth);
    }

    nft_value *items = mxCalloc(count + 1, sizeof *items);
    for (size_t i = 0; i < count; i++) {
        items[i] = mxIsCell(array) ? from_array(NULL, mxGetCell(array, (mwIndex)i), depth + 1) : from_struct(NULL, array, i, depth);
    }
    return nft_list(name, items, count);
}

static mxArray *to_numbers(const nft_value *value) {
    bool is_complex = value->type == NFT_COMPLEXES;
    size_t rows = value->count, columns = value->columns ? value->columns : 1;
    mxArray *array = mxCreateDoubleMatrix((mwSize)rows, (mwSize)columns, is_complex ? mxCOMPLEX : mxREAL);
    double *re = mxGetPr(array), *im = is_complex ? mxGetPi(array) : NULL;
    const double *next = value->data;
    for (size_t row = 0; row < rows; row++) {
        for (size_t column = 0; column < columns; column++) {
            re[column * rows + row] = *next++;
            if (is_complex) {
                im[column * rows + row] = *next++;
            }
        }
    }
    return array;
}

static mxArray *to_array(const nft_value *value);

/* The names of a link's stages have spaces, which a field's may not. */
static mxArray *to_struct(const nft_value *record) {
    const nft_value *fields = record->data;
    mxArray *array = mxCreateStructMatrix(1, 1, 0, NULL);
    for (size_t i = 0; i < record->count; i++) {
        char name[LONGEST_NAME + 1] = "";
        for (size_t k = 0; k < LONGEST_NAME && fields[i].name[k]; k++) {
            name[k] = isalnum((unsigned char)fields[i].name[k]) ? fields[i].name[k] : k == 0 ? 'x' : '_';
        }
        mxSetFieldByNumber(array, 0, mxAddField(array, name), to_array(&fields[i]));
    }
    return array;
}

static mxArray *to_cells(const nft_value *list) {
    mxArray *array = mxCreateCellMatrix(1, (mwSize)list->count);
    for (size_t i = 0; i < list->count; i++) {
        mxSetCell(array, (mwIndex)i, to_array((const nft_value *)list->data + i));
    }
    return array;
}

static mxArray *to_array(const nft_value *value) {
    switch (value->type) {
    case NFT_NUMBER:
        return mxCreateDoubleScalar(value->number);
    case NFT_TEXT:
        return mxCreateString(value->data);
    case NFT_REALS:
    case NFT_COMPLEXES:
        return to_numbers(value);
    case NFT_RECORD:
        return to_struct(value);
    case NFT_LIST:
        return to_cells(value);
    default:
        return mxCreateDoubleMatrix(0, 0, mxREAL);
    }
}

static nft_operation *find_operation(const mxArray *name) {
    const char *text = mxIsChar(name) ? mxArrayToString(name) : "";
    for (size_t i = 0; i < sizeof operations / sizeof *operations; i++) {
        if (strcmp(operations[i].name, text) == 0) {
            return operations[i].run;
        }
    }
    return NULL;
}

/* Gives the result and the status. The caller raises a failure, so that its message is the library's, word for word. */
void mexFunction(int output_count, mxArray *outputs[], int input_count, const mxArray *inputs[]) {
    nft_operation *run = input_count == 3 && output_count == 2 ? find_operation(inputs[0]) : NULL;
    if (!run) {
        refuse("The gateway", "takes an operation, an input and options, and gives a result and a status.");
    }

    free_result();
    mexAtExit(free_result);
    nft_value input = from_array(NULL, inputs[1], 0), options = from_array(NULL, inputs[2], 0);
    nft_cancel cancel = {is_interrupted, dlsym(RTLD_DEFAULT, INTERRUPT_SYMBOL)};
    nft_status status = run(&input, &options, &cancel, &result);
    if (!result) {
        mexErrMsgIdAndTxt("nft:failed", "%s", nft_error(result));
    }

    outputs[0] = to_array(result);
    outputs[1] = mxCreateDoubleScalar(status);
    free_result();
}

/* Run where no engine can: on a processor that is too old, or without the engines' files. The argument is a word of the message. */
#include "check.h"

static const char *expected;

static int each_call_is_a_clear_error(void) {
    for (int attempt = 0; attempt < 2; attempt++) {
        nft_value *result;
        CHECK(nft_about(NULL, NULL, NULL, &result) == NFT_UNAVAILABLE);
        CHECK(strstr(nft_error(result), expected));
        nft_free(result);
    }
    return 1;
}

int main(int count, char **words) {
    expected = words[count - 1];
    const test tests[] = {TEST(each_call_is_a_clear_error)};
    return run_tests(tests, COUNT(tests));
}

/* What the unit tests share. */
#pragma once

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "base/memory.h"
#include "base/random.h"
#include "infer/run.h"
#include "language/build.h"
#include "solve/study.h"

#define TEST(name) static void name(__attribute__((unused)) void **state)
#define RUN_TESTS(...)                                                                             \
    int main(void)                                                                                 \
    {                                                                                              \
        const struct CMUnitTest tests[] = {__VA_ARGS__};                                           \
        support_start();                                                                           \
        return cmocka_run_group_tests(tests, NULL, NULL);                                          \
    }
#define T(name) cmocka_unit_test(name)

/* cmocka's failures jump away, but are not declared so; the abort tells the analyser. */
#define require(condition, ...)                                                                    \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fail_msg(__VA_ARGS__);                                                                 \
            abort();                                                                               \
        }                                                                                          \
    } while (0)
#define assert_near(value, expected, tolerance)                                                    \
    require(fabs((value) - (expected)) <= (tolerance), "%s is %.10g, not %.10g within %g", #value, \
            (double)(value), (double)(expected), (double)(tolerance))
#define assert_contains(text, part) require(strstr(text, part), "'%s' is not in: %s", part, text)

#define NO_FLUX "left: u_x = 0\nright: u_x = 0\n"
#define ZERO_ENDS "left: u = 0\nright: u = 0\n"

extern const char *const examples[3];

void support_start(void);

/* A built-in problem (NULL for none) with more statements, read as a file "test.pde". */
struct model *try_model(const char *name, const char *statements, struct model_error *error);
/* Fails the test if they make no model. */
struct model *model_of(const char *name, const char *format, ...) PRINTF_LIKE(2, 3);

/* Each takes the model over. */
struct study *study_of(struct model *model);
struct run *run_of(struct model *model);

const double *last_state(const struct study *study);
bool has_note(const struct notes *notes, const char *part);

/* Writes a file that is removed when the program ends, and returns its path. */
const char *temporary_file(const char *bytes, size_t count);

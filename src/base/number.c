/* Number formats, declared in base/text.h. */
#include "base/memory.h"
#include "base/text.h"

#include <math.h>
#include <stdio.h>

static struct number not_finite(double value)
{
    if (isnan(value))
        return (struct number){"n/a"};
    return value > 0 ? (struct number){"infinite"} : (struct number){"-infinite"};
}

struct number number_digits(double value, int digits)
{
    if (!isfinite(value))
        return not_finite(value);
    /* 1200 reads better than 1.2e+03. */
    if (fabs(value) >= 1 && fabs(value) < 1e6)
        digits = int_max(digits, (int)log10(fabs(value) + 0.5) + 1);
    struct number number;
    snprintf(number.text, sizeof number.text, "%.*g", int_clamp(digits, 1, 17), value + 0.0);
    return number;
}

struct number number_short(double value)
{
    return number_digits(value, 4);
}

struct number number_scientific(double value)
{
    if (!isfinite(value))
        return not_finite(value);
    struct number number;
    snprintf(number.text, sizeof number.text, "%.2e", value);
    return number;
}

struct number number_exact(double value)
{
    struct number number = number_digits(value, 15);
    for (int digits = 16; digits <= 17 && strtod(number.text, NULL) != value; digits++)
        number = number_digits(value, digits);
    return number;
}

struct number number_within(double value, double uncertainty)
{
    if (!isfinite(value) || !isfinite(uncertainty) || uncertainty <= 0 || value == 0)
        return number_short(value);
    const int last = (int)floor(log10(uncertainty)) - 1;
    const int lead = (int)floor(log10(fabs(value)));
    if (lead < -4 || lead > 6 || last < -12)
        return number_digits(value, int_max(2, lead - last + 1));
    struct number number;
    snprintf(number.text, sizeof number.text, "%.*f", int_max(0, -last), value);
    return number;
}

struct number number_count(long long value)
{
    char digits[24];
    const int count = snprintf(digits, sizeof digits, "%lld", value);
    struct number number = {{0}};
    for (int i = 0, at = 0; i < count; i++) {
        if (i > 0 && (count - i) % 3 == 0 && digits[i - 1] != '-')
            number.text[at++] = ',';
        number.text[at++] = digits[i];
    }
    return number;
}

#include "plot/ink.h"

enum { OWN = -1, RED = 1, GREEN, YELLOW, BLUE, MAGENTA, CYAN };

static const struct shade shades[INK_COUNT] = {
    {OWN, OWN},
    {244, OWN},
    {32, CYAN},
    {35, GREEN},
    {172, YELLOW},
    {196, RED},
    {32, CYAN},
    {169, MAGENTA},
    {OWN, OWN},
    {172, YELLOW},
    {35, GREEN},
    /* series */
    {32, CYAN},
    {172, YELLOW},
    {35, GREEN},
    {169, MAGENTA},
    {99, BLUE},
    {160, RED},
    /* fields, which share plots with the bound: its colour comes last */
    {32, CYAN},
    {35, GREEN},
    {99, BLUE},
    {160, RED},
    {169, MAGENTA},
    {172, YELLOW},
    /* heat: dark to light */
    {53, BLUE},
    {54, BLUE},
    {60, BLUE},
    {24, BLUE},
    {30, CYAN},
    {36, CYAN},
    {35, GREEN},
    {71, GREEN},
    {77, GREEN},
    {113, YELLOW},
    {149, YELLOW},
    {226, YELLOW},
};

struct shade ink_shade(enum ink ink)
{
    return shades[ink];
}

unsigned ink_rgb(enum ink ink)
{
    const int index = shades[ink].rich;
    if (index == OWN)
        return 0x202020;
    if (index >= 232)
        return 0x010101U * (unsigned)(8 + 10 * (index - 232));
    unsigned rgb = 0;
    for (int divisor = 36; divisor > 0; divisor /= 6) { /* the 6 by 6 by 6 cube */
        const unsigned level = (unsigned)((index - 16) / divisor % 6);
        rgb = rgb << 8 | (level ? 55 + 40 * level : 0);
    }
    return rgb;
}

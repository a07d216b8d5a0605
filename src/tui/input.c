#include "tui/input.h"

#include <stdlib.h>
#include <string.h>

struct input input_from_mouse(int code, int column, int row)
{
    enum { BUTTON = 3, MOVING = 32, WHEEL = 64 };
    struct input input = {.kind = INPUT_MOUSE, .x = column - 1, .y = row - 1};
    if (code & WHEEL && (code & BUTTON) < 2)
        input.action = code & BUTTON ? MOUSE_WHEEL_DOWN : MOUSE_WHEEL_UP;
    else if (!(code & (BUTTON | WHEEL)))
        input.action = code & MOVING ? MOUSE_DRAG : MOUSE_PRESS;
    else
        input.kind = INPUT_REDRAW;
    return input;
}

static int next_number(const char **cursor)
{
    char *end = NULL;
    const long value = strtol(*cursor, &end, 10);
    *cursor = *end == ';' ? end + 1 : end;
    return value >= 0 && value < 100000 ? (int)value : 0;
}

struct input input_from_sequence(const char *sequence)
{
    static const char letters[] = "ABCDHFZ";
    static const uint32_t by_letter[] = {PRESS_UP,   PRESS_DOWN, PRESS_RIGHT,   PRESS_LEFT,
                                         PRESS_HOME, PRESS_END,  PRESS_BACK_TAB};
    static const uint32_t by_number[] = {
        0,          PRESS_HOME, 0, PRESS_DELETE, PRESS_END, PRESS_PAGE_UP, PRESS_PAGE_DOWN,
        PRESS_HOME, PRESS_END};
    const char final = *(*sequence ? sequence + strlen(sequence) - 1 : "?");
    const bool mouse = *sequence == '<';
    sequence += mouse;
    const int first = next_number(&sequence);
    if (mouse && final == 'M') {
        const int column = next_number(&sequence);
        return input_from_mouse(first, column, next_number(&sequence));
    }
    const char *letter = mouse ? NULL : strchr(letters, final);
    const uint32_t key = letter                       ? by_letter[letter - letters]
                         : final == '~' && first <= 8 ? by_number[first]
                                                      : 0;
    return (struct input){.kind = key ? INPUT_KEY : INPUT_REDRAW, .key = key};
}

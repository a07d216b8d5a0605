#include "tui/terminal.h"

#include "base/file.h"
#include "base/limits.h"
#include "base/memory.h"
#include "base/thread.h"

#define NCURSES_WIDECHAR 1
#include <ctype.h>
#include <curses.h>
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>
#include <sys/select.h>
#include <term.h>
#include <termios.h>
#include <unistd.h>

enum { SEQUENCE_WAIT_MS = 30, PASTE_WAIT_MS = 1000, IDLE_WAKES_BEFORE_HANG_UP = 50 };

/* Bracketed paste, and mouse presses and drags in SGR form. They are decoded here and in input.c,
 * because curses knows nothing of the first, and of the second only what terminfo tells it. */
#define PASTE_ON "\033[?2004h"
#define PASTE_OFF "\033[?2004l"
#define MOUSE_ON "\033[?1000h\033[?1002h\033[?1006h"
#define MOUSE_OFF "\033[?1006l\033[?1002l\033[?1000l"

struct modes {
    const char *on, *off;
};

static const int caught_signals[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGTSTP};

static struct {
    SCREEN *screen;
    struct display display;
    struct modes modes;
    int idle_wakes; /* times in a row that input was announced but none came */
    sigset_t waiting_mask;
    struct termios original;
    char rescue[256]; /* restores the screen after a crash */
    struct sigaction before_crash[COUNT_OF(crash_signals)];
} terminal;

static volatile sig_atomic_t interrupted, suspending, ending;

static void send_bytes(const char *bytes)
{
    if (write(STDOUT_FILENO, bytes, strlen(bytes)) < 0)
        ending = SIGHUP;
}

static void on_signal(int signal_number)
{
    if (signal_number == SIGINT)
        interrupted = 1;
    else if (signal_number == SIGTSTP)
        suspending = 1;
    else
        ending = signal_number;
}

static void on_crash(int signal_number)
{
    send_bytes(terminal.rescue);
    tcsetattr(STDIN_FILENO, TCSANOW, &terminal.original);
    for (int i = 0; i < COUNT_OF(crash_signals); i++)
        sigaction(crash_signals[i], &terminal.before_crash[i], NULL);
    raise(signal_number);
}

/* The signals stay blocked except in terminal_wait, so none can slip in just before it sleeps. */
static void catch_signals(void)
{
    sigset_t blocked;
    sigemptyset(&blocked);
    sigaddset(&blocked, SIGWINCH);
    for (int i = 0; i < COUNT_OF(caught_signals); i++) {
        sigaddset(&blocked, caught_signals[i]);
        sigaction(caught_signals[i], &(struct sigaction){.sa_handler = on_signal}, NULL);
    }
    pthread_sigmask(SIG_BLOCK, &blocked, NULL);
    sigemptyset(&terminal.waiting_mask);
}

static const char *capability(const char *name)
{
    const char *value = tigetstr(name);
    return value && !strstr(value, "$<") ? value : "";
}

static void catch_crashes(void)
{
    snprintf(terminal.rescue, sizeof terminal.rescue, "%s%s%s%s%s", terminal.modes.off,
             capability("sgr0"), capability("rmkx"), capability("cnorm"), capability("rmcup"));
    for (int i = 0; i < COUNT_OF(crash_signals); i++)
        sigaction(crash_signals[i], &(struct sigaction){.sa_handler = on_crash},
                  &terminal.before_crash[i]);
}

static short pair_of(struct style style)
{
    if (style.paper == INK_PLAIN)
        return (short)style.ink;
    return (short)(INK_COUNT + (style.ink - INK_HEAT) * HEAT_INKS + (style.paper - INK_HEAT));
}

static enum palette start_colours(void)
{
    const char *no_colour = getenv("NO_COLOR");
    if ((no_colour && *no_colour) || !has_colors() || start_color() == ERR ||
        use_default_colors() == ERR || COLOR_PAIRS < INK_COUNT)
        return PALETTE_NONE;
    const bool rich = COLORS == 256 && COLOR_PAIRS >= INK_COUNT + HEAT_INKS * HEAT_INKS;
    for (enum ink ink = 1; ink < INK_COUNT; ink++) {
        init_pair((short)ink, (short)(rich ? ink_shade(ink).rich : ink_shade(ink).basic), -1);
        for (enum ink paper = INK_HEAT; rich && ink >= INK_HEAT && paper < INK_COUNT; paper++)
            init_pair(pair_of(STYLE(ink, .paper = paper)), ink_shade(ink).rich,
                      ink_shade(paper).rich);
    }
    return rich ? PALETTE_RICH : PALETTE_BASIC;
}

static bool refuse(const char *type, struct error *error)
{
    return error_set(error,
                     "the explorer cannot draw on this terminal (TERM is %s); set "
                     "TERM=xterm-256color, or use the commands solve, converge, sample or compare",
                     type && *type ? type : "not set");
}

static bool can_move_cursor(void)
{
    int status = 0;
    if (setupterm(NULL, STDOUT_FILENO, &status) != OK)
        return false;
    const bool can = tigetstr("cup") != NULL;
    del_curterm(cur_term);
    return can;
}

/* Few descriptions mention bracketed paste, but any terminal that speaks ANSI either has it or
 * ignores the request. */
static struct modes usable_modes(void)
{
    if (*capability("kmous"))
        return (struct modes){PASTE_ON MOUSE_ON, MOUSE_OFF PASTE_OFF};
    if (string_starts(tigetstr("cup"), "\033["))
        return (struct modes){PASTE_ON, PASTE_OFF};
    return (struct modes){"", ""};
}

bool terminal_is_dec(const char *type)
{
    return string_starts(type, "vt") && isdigit((unsigned char)type[2]);
}

bool terminal_open(bool ascii, struct display *display, struct error *error)
{
    const char *type = getenv("TERM");
    if (!type || !*type || !can_move_cursor())
        return refuse(type, error);
    unsetenv("LINES"); /* or curses would never ask the terminal for its size */
    unsetenv("COLUMNS");
    tcgetattr(STDIN_FILENO, &terminal.original);
    catch_signals();
    terminal.screen = newterm(NULL, stdout, stdin);
    if (!terminal.screen)
        return refuse(type, error);
    raw();
    noecho();
    nonl();
    keypad(stdscr, TRUE);
    keyok(KEY_MOUSE, FALSE);
    set_escdelay(SEQUENCE_WAIT_MS);
    /* The Linux console's font has no braille, and a VT100 no Unicode at all. */
    ascii |= terminal_is_dec(type) || string_starts(type, "linux");
    *display = terminal.display =
        (struct display){ascii ? CHARSET_ASCII : CHARSET_UNICODE, start_colours()};
    terminal.modes = usable_modes();
    catch_crashes();
    refresh();
    send_bytes(terminal.modes.on);
    return true;
}

static void leave_screen(void)
{
    send_bytes(terminal.modes.off);
    endwin();
}

void terminal_close(void)
{
    if (!terminal.screen)
        return;
    leave_screen();
    delscreen(terminal.screen);
    terminal.screen = NULL;
}

static void suspend(void)
{
    sigset_t stop;
    sigemptyset(&stop);
    sigaddset(&stop, SIGTSTP);
    leave_screen();
    signal(SIGTSTP, SIG_DFL);
    kill(0, SIGTSTP); /* the whole job, as the terminal would: it may include make */
    pthread_sigmask(SIG_UNBLOCK, &stop, NULL);
    catch_signals();
    raise(SIGWINCH); /* the size may have changed meanwhile */
    refresh();
    send_bytes(terminal.modes.on);
}

void terminal_size(int *width, int *height)
{
    *width = COLS;
    *height = LINES;
}

struct canvas terminal_canvas(void)
{
    return canvas_new(COLS, LINES, terminal.display);
}

static void show_cell(const struct cell *cell, int x, int y)
{
    const struct style style = cell->style;
    const wchar_t characters[] = {(wchar_t)cell->code, (wchar_t)cell->mark, L'\0'};
    const bool coloured = terminal.display.palette != PALETTE_NONE;
    const bool dim = style.ink == INK_FAINT && terminal.display.palette == PALETTE_BASIC;
    cchar_t shown;
    setcchar(&shown, characters,
             (style.bold ? A_BOLD : 0) | (style.reverse ? A_REVERSE : 0) | (dim ? A_DIM : 0),
             (short)(coloured ? pair_of(style) : 0), NULL);
    mvadd_wch(y, x, &shown);
}

void terminal_show(const struct canvas *canvas, int cursor_x, int cursor_y)
{
    for (int y = 0; y < canvas->height; y++)
        for (int x = 0; x < canvas->width; x++)
            if (canvas_at(canvas, x, y)->code)
                show_cell(canvas_at(canvas, x, y), x, y);
    curs_set(cursor_x >= 0);
    leaveok(stdscr, cursor_x < 0);
    move(cursor_y, int_max(0, cursor_x));
    refresh();
}

void terminal_repaint(void)
{
    clearok(curscr, TRUE);
}

static int next_byte(int milliseconds)
{
    timeout(milliseconds);
    return getch();
}

static struct input read_paste(void)
{
    static const char end[] = "\033[201~";
    struct text bytes = {0};
    char tail[sizeof end] = "......";
    keypad(stdscr, FALSE);
    for (int byte; !string_is(tail, end) && (byte = next_byte(PASTE_WAIT_MS)) != ERR;) {
        memmove(tail, tail + 1, sizeof end - 2);
        tail[sizeof end - 2] = (char)(byte > 0 && byte < 256 ? byte : '?');
        if (bytes.length < LIMIT_PROBLEM_BYTES)
            text_add(&bytes, tail + sizeof end - 2);
    }
    keypad(stdscr, TRUE);
    struct error ignored;
    const bool whole = string_ends(text_string(&bytes), end);
    char *pasted = bytes.length < LIMIT_PROBLEM_BYTES
                       ? file_decode(text_string(&bytes),
                                     bytes.length - (whole ? sizeof end - 1 : 0), "", &ignored)
                       : NULL;
    text_free(&bytes);
    return (struct input){.kind = INPUT_PASTE, .pasted = pasted};
}

static struct input read_sequence(void)
{
    char sequence[32] = "";
    for (size_t length = 0; length + 1 < sizeof sequence; length++) {
        const int byte = next_byte(SEQUENCE_WAIT_MS);
        if (byte < ' ' || byte > '~')
            break;
        sequence[length] = (char)byte;
        if (byte >= '@')
            break;
    }
    if (string_is(sequence, "200~"))
        return read_paste();
    if (!string_is(sequence, "M"))
        return input_from_sequence(sequence);
    int report[3]; /* from a terminal without SGR mouse reports */
    for (int i = 0; i < 3; i++)
        report[i] = next_byte(SEQUENCE_WAIT_MS) - ' ';
    return input_from_mouse(report[0], report[1], report[2]);
}

static uint32_t read_character(int first)
{
    char bytes[5] = {(char)first};
    for (int i = 1; i <= (first >= 0xC0) + (first >= 0xE0) + (first >= 0xF0); i++) {
        const int byte = next_byte(SEQUENCE_WAIT_MS);
        if (byte < 0x80 || byte > 0xBF) {
            if (byte != ERR)
                ungetch(byte);
            break;
        }
        bytes[i] = (char)byte;
    }
    const char *cursor = bytes;
    return unicode_next(&cursor);
}

static struct input translate(int code)
{
    static const struct {
        int code;
        uint32_t key;
    } named[] = {{KEY_UP, PRESS_UP},
                 {KEY_DOWN, PRESS_DOWN},
                 {KEY_LEFT, PRESS_LEFT},
                 {KEY_RIGHT, PRESS_RIGHT},
                 {KEY_HOME, PRESS_HOME},
                 {KEY_END, PRESS_END},
                 {KEY_DC, PRESS_DELETE},
                 {KEY_PPAGE, PRESS_PAGE_UP},
                 {KEY_NPAGE, PRESS_PAGE_DOWN},
                 {KEY_BTAB, PRESS_BACK_TAB},
                 {KEY_BACKSPACE, PRESS_BACKSPACE},
                 {'\b', PRESS_BACKSPACE},
                 {KEY_ENTER, PRESS_ENTER},
                 {'\r', PRESS_ENTER}};
    for (int i = 0; i < COUNT_OF(named); i++)
        if (code == named[i].code)
            return (struct input){.kind = INPUT_KEY, .key = named[i].key};
    return code > 0xFF || code == 0
               ? (struct input){.kind = INPUT_REDRAW}
               : (struct input){.kind = INPUT_KEY, .key = read_character(code)};
}

static struct input read_after_escape(void)
{
    const int next = next_byte(0);
    if (next == '[' || next == 'O')
        return read_sequence();
    if (next == ERR || next == PRESS_ESCAPE || next == CONTROL('z')) {
        if (next != ERR)
            ungetch(next);
        return translate(PRESS_ESCAPE);
    }
    struct input input = translate(next);
    input.after_escape = true;
    return input;
}

struct input terminal_read(void)
{
    if (ending)
        return (struct input){.kind = INPUT_END, .signal_number = ending};
    const int code = interrupted  ? (int)CONTROL('c')
                     : suspending ? (int)CONTROL('z')
                                  : next_byte(0);
    interrupted = suspending = 0;
    if (code == ERR)
        return (struct input){.kind = INPUT_NONE};
    terminal.idle_wakes = 0;
    if (code != CONTROL('z'))
        return code == PRESS_ESCAPE ? read_after_escape() : translate(code);
    suspend();
    return (struct input){.kind = INPUT_REDRAW};
}

/* By pselect, since macOS has no ppoll, and its poll does not work on terminals. */
void terminal_wait(int wake, double seconds)
{
    const struct timespec limit = {(time_t)seconds,
                                   (long)(1e9 * (seconds - (double)(time_t)seconds))};
    fd_set watched;
    FD_ZERO(&watched);
    FD_SET(STDIN_FILENO, &watched);
    FD_SET(wake, &watched);
    const int ready = pselect(wake + 1, &watched, NULL, NULL, seconds < 0 ? NULL : &limit,
                              &terminal.waiting_mask);
    if (ready < 0 && errno == EBADF)
        ending = SIGHUP;
    if (ready <= 0)
        return;
    /* It lets no signal in when it returns at once, as it does while a key is held. */
    sigset_t blocked;
    pthread_sigmask(SIG_SETMASK, &terminal.waiting_mask, &blocked);
    pthread_sigmask(SIG_SETMASK, &blocked, NULL);
    terminal.idle_wakes += FD_ISSET(STDIN_FILENO, &watched) != 0;
    if (terminal.idle_wakes > IDLE_WAKES_BEFORE_HANG_UP)
        ending = SIGHUP;
}

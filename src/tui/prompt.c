#include "tui/prompt.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/unicode.h"

#include <readline/history.h>
#include <readline/readline.h>
#include <string.h>
#include <sys/stat.h>

enum { HISTORY_LINES = 500, LONGEST_LINE = 1 << 16 };

static struct {
    const struct completer *completer;
    bool open;
    struct text queue; /* whole key sequences, so that readline never waits for the rest of one */
    size_t taken;
    char *entered;
    struct notes words, matches;
    int next_word, files_offered;
    char *history_path; /* NULL if there is nowhere to keep it */
    FILE *nowhere;
} prompt;

static int has_input(void)
{
    return prompt.taken < prompt.queue.length;
}

static int take_byte(FILE *stream)
{
    (void)stream;
    return has_input() ? (unsigned char)prompt.queue.data[prompt.taken++] : (int)CONTROL('g');
}

static void leave_drawing_to_us(void)
{
}

static void on_line(char *line)
{
    free(prompt.entered);
    prompt.entered = line ? line : string_copy("");
}

static char *next_match(const char *start, int turn)
{
    if (turn == 0)
        prompt.next_word = 0;
    while (prompt.next_word < prompt.words.count)
        if (string_starts(prompt.words.items[prompt.next_word++], start))
            return string_copy(prompt.words.items[prompt.next_word - 1]);
    return NULL;
}

static char *next_word_or_file(const char *start, int turn)
{
    if (turn == 0)
        prompt.files_offered = 0;
    char *match = next_match(start, turn);
    return match ? match : rl_filename_completion_function(start, prompt.files_offered++);
}

static char **complete(const char *start, int from, int to)
{
    (void)to;
    char *before = string_slice(rl_line_buffer, (size_t)from);
    notes_free(&prompt.words);
    const bool files = prompt.completer->offer(prompt.completer, before, &prompt.words);
    free(before);
    rl_attempted_completion_over = 1;
    return rl_completion_matches(start, files ? next_word_or_file : next_match);
}

static void keep_matches(char **matches, int count, int longest)
{
    (void)longest;
    for (int i = 1; i <= int_min(count, 200); i++)
        notes_add(&prompt.matches, "%s", matches[i]);
}

static void open_history(void)
{
    const char *state = getenv("XDG_STATE_HOME"), *home = getenv("HOME");
    if (state && *state == '/')
        prompt.history_path = string_format("%s/pdewalk/history", state);
    else if (home && *home == '/')
        prompt.history_path = string_format("%s/.local/state/pdewalk/history", home);
    using_history();
    stifle_history(HISTORY_LINES);
    if (prompt.history_path)
        read_history(prompt.history_path);
}

/* Without a readable history or inputrc, editing still works. */
void prompt_start(const struct completer *completer)
{
    static const struct {
        const char *sequence;
        rl_command_func_t *action;
    } bindings[] = {{"\\e[A", rl_get_previous_history},
                    {"\\e[B", rl_get_next_history},
                    {"\\e[C", rl_forward_char},
                    {"\\e[D", rl_backward_char},
                    {"\\e[H", rl_beg_of_line},
                    {"\\e[F", rl_end_of_line},
                    {"\\e[3~", rl_delete},
                    {"\\t", rl_complete}};
    prompt.completer = completer;
    prompt.nowhere = fopen("/dev/null", "w");
    rl_readline_name = "pdewalk";
    rl_catch_signals = rl_catch_sigwinch = rl_change_environment = 0;
    rl_prep_term_function = NULL;
    rl_deprep_term_function = NULL;
    rl_outstream = prompt.nowhere;
    rl_getc_function = take_byte;
    rl_input_available_hook = has_input;
    rl_redisplay_function = leave_drawing_to_us;
    rl_attempted_completion_function = complete;
    rl_completion_display_matches_hook = keep_matches;
    rl_completer_word_break_characters = " =~:,()*+^";
    rl_initialize();
    rl_variable_bind("editing-mode",
                     "emacs"); /* Esc closes the prompt, so it cannot also switch modes */
    rl_variable_bind("show-all-if-ambiguous", "on");
    rl_variable_bind("bell-style", "none");
    rl_variable_bind("input-meta", "on");
    rl_variable_bind("convert-meta", "off");
    for (int i = 0; i < COUNT_OF(bindings); i++)
        rl_bind_keyseq(bindings[i].sequence, bindings[i].action);
    open_history();
}

void prompt_finish(void)
{
    prompt_close();
    rl_clear_history();
    text_free(&prompt.queue);
    notes_free(&prompt.words);
    free(prompt.history_path);
    if (prompt.nowhere)
        fclose(prompt.nowhere);
}

bool prompt_is_open(void)
{
    return prompt.open;
}

void prompt_open(const char *label, const char *initial)
{
    prompt_close();
    using_history();
    rl_callback_handler_install(label, on_line);
    prompt.open = true;
    prompt_insert(initial);
}

static void send_keys(const char *bytes)
{
    text_clear(&prompt.queue);
    text_add(&prompt.queue, bytes);
    for (prompt.taken = 0; has_input() && !prompt.entered;)
        rl_callback_read_char();
}

void prompt_close(void)
{
    if (!prompt.open)
        return;
    /* Leave any search and accept the line, so that readline lets go of an edited entry. */
    if (!prompt.entered) {
        send_keys("\a");
        send_keys("\a");
        send_keys("\n");
    }
    rl_callback_handler_remove();
    free(prompt.entered);
    prompt.entered = NULL;
    notes_free(&prompt.matches);
    prompt.open = false;
}

void prompt_insert(const char *text)
{
    if (RL_ISSTATE(RL_STATE_ISEARCH))
        send_keys("\005"); /* Ctrl-E ends the search */
    if ((size_t)rl_end + strlen(text) < LONGEST_LINE)
        rl_insert_text(text);
}

/* Only editing keys are passed on: readline's macros, counts and quoting read further keys in ways
 * that a callback loop cannot serve. */
static void add_bytes(struct text *bytes, const struct input *input)
{
    static const char *const named[] = {"\033[A", "\033[B", "\033[C", "\033[D",
                                        "\033[H", "\033[F", "\033[3~"};
    const uint32_t key = input->key;
    if (key >= PRESS_UP)
        text_add(bytes, key <= PRESS_DELETE ? named[key - PRESS_UP] : "");
    else if (key >= ' ' ? rl_end < LONGEST_LINE || key == PRESS_BACKSPACE
                        : strchr("ABDEFGIJKNPRSTUWY_", (int)key + '@') != NULL)
        unicode_add(bytes, key);
}

char *prompt_feed(const struct input *input)
{
    struct text bytes = {0};
    notes_free(&prompt.matches);
    text_add(&bytes, input->after_escape ? "\033" : "");
    add_bytes(&bytes, input);
    send_keys(text_string(&bytes));
    if (input->key == PRESS_ENTER && !prompt.entered) /* the first only ended a search */
        send_keys("\n");
    text_free(&bytes);
    char *line = prompt.entered ? string_copy(prompt.entered) : NULL;
    if (line)
        prompt_close();
    return line;
}

static void make_folders(char *path)
{
    for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        mkdir(path, 0700);
    }
}

void prompt_remember(const char *line)
{
    const HIST_ENTRY *last = history_get(history_base + history_length - 1);
    if (!*line || strchr(line, '\n') || (last && string_is(last->line, line)))
        return;
    add_history(line);
    if (!prompt.history_path)
        return;
    make_folders(prompt.history_path);
    /* Appending keeps the lines of another pdewalk that is open at the same time. */
    if (append_history(1, prompt.history_path) != 0)
        write_history(prompt.history_path);
    history_truncate_file(prompt.history_path, HISTORY_LINES);
}

struct prompt_state prompt_state(void)
{
    return (struct prompt_state){rl_display_prompt ? rl_display_prompt : "", rl_line_buffer,
                                 (size_t)int_clamp(rl_point, 0, (int)strlen(rl_line_buffer)),
                                 &prompt.matches};
}

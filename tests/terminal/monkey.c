/* usage: monkey PROGRAM SEED COUNT [SYSTEM]
 * Sends random keys, mouse reports and resizes to the explorer on a pseudo-terminal. It passes if
 * the explorer then ends on SIGTERM, as it should. The explorer's standard error is this one's.
 * SYSTEM is a problem with the fields n and c, to start from and to type statements about. */
#include "base/memory.h"
#include "base/random.h"
#include "base/text.h"
#include "pty.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* No q, Ctrl-C or Ctrl-Z, which end the session, and no slash, so that files stay in this folder.
 */
static const char letters[] = "hjklhjklhjkl1234\t\t\r\ravvffFupPrre   "
                              ",..[]-+gGcmLsnnN:?y0\x7F\x01\x05\x0B\x0C\x12\x15\x17\x19\x1F\xFF";
static const char *const sequences[] = {"\033",
                                        "\033[A",
                                        "\033[B",
                                        "\033[C",
                                        "\033[D",
                                        "\033OA",
                                        "\033OB",
                                        "\033OC",
                                        "\033OD",
                                        "\033[5~",
                                        "\033[6~",
                                        "\033[3~",
                                        "\033[H",
                                        "\033[F",
                                        "\033[Z",
                                        "\033[1;5C",
                                        "\033[",
                                        "\033b",
                                        "σ",
                                        "熱",
                                        "\033[200~h = 0.1\nr = 3\033[201~",
                                        "\033[200~x\033[201~"};
static const char *const lines[] = {"load fisher",
                                    "load burgers-fisher",
                                    "load cell-invasion",
                                    "load heat-robin",
                                    "load burgers",
                                    "lesson t-walk",
                                    "lesson refinement",
                                    "reset",
                                    "run",
                                    "iterations = 300",
                                    "iterations = 1",
                                    "chains = 1",
                                    "h = 0.1",
                                    "alpha = 2",
                                    "time = 0.1, 0.2",
                                    "sigma ~ halfnormal(0.1)",
                                    "r ~ none",
                                    "surrogate = off",
                                    "u_t = u_xx + k*u^2",
                                    "u_t = u_xx - 9*u^0.5",
                                    "left: u_x = 0",
                                    "exact = none",
                                    "refine = off",
                                    "stepper = implicit",
                                    "title = 熱 é",
                                    "save a.pde",
                                    "load a.pde",
                                    "export a.svg",
                                    "export a.csv",
                                    "export a.txt",
                                    "help h",
                                    "((("};

static const char *const system_lines[] = {
    "reset",
    "reset",
    "iterations = 200",
    "chains = 1",
    "h = 0.25",
    "time = 0.1, 0.2",
    "time = 0, 0.3",
    "observed = c",
    "rule = paper",
    "ends = periodic",
    "geometry = sphere",
    "n_t = div(if(x < 0.7, 1, 0.1)*n*n_x)",
    "c_t = n - c",
    "c_t = none",
    "c_t = -c_xx",
    "w_t = c - 1000*w\rinitial w = 1e6",
    "T_t = T_xx\rinitial = x\rleft: no flux\rright: T = 1\rtime = 1",
    "new\rn_t = n_xx",
    "n_t = n_xx + k\rk_t = n",
    "left: n = 1",
    "exact c = 1",
    "load fisher",
    "save a.pde",
    "load a.pde",
    "export a.svg",
    "export a.csv",
    "export a.txt",
    "help c"};

struct monkey {
    bool system;
    gsl_rng *rng;
    int terminal;
};

static int below(const struct monkey *monkey, int limit)
{
    return (int)gsl_rng_uniform_int(monkey->rng, (unsigned long)limit);
}

/* Reads the screen until it has been quiet that long. False once the explorer has gone. */
static bool drain(const struct monkey *monkey, int milliseconds)
{
    char bytes[1 << 16];
    for (int turn = 0;
         turn < 50 && poll(&(struct pollfd){monkey->terminal, POLLIN, 0}, 1, milliseconds) > 0;
         turn++)
        if (read(monkey->terminal, bytes, sizeof bytes) <= 0)
            return false;
    return true;
}

static void choose(const struct monkey *monkey, struct text *bytes)
{
    const int kind = below(monkey, 100);
    if (kind < 3) {
        const bool tiny = below(monkey, 8) == 0;
        const struct winsize size = {
            .ws_row = (unsigned short)(tiny ? 1 + below(monkey, 20) : 18 + below(monkey, 40)),
            .ws_col = (unsigned short)(tiny ? 1 + below(monkey, 70) : 60 + below(monkey, 120))};
        ioctl(monkey->terminal, TIOCSWINSZ, &size);
    } else if (kind < 8) {
        text_format(bytes, "\033\033:%s\r",
                    monkey->system ? system_lines[below(monkey, COUNT_OF(system_lines))]
                                   : lines[below(monkey, COUNT_OF(lines))]);
    } else if (kind < 16) {
        text_format(bytes, "\033[<%d;%d;%dM", (int[]){0, 0, 32, 64, 65, 2}[below(monkey, 6)],
                    below(monkey, below(monkey, 2) ? 30 : 200), below(monkey, 20));
    } else if (kind < 40) {
        text_add(bytes, sequences[below(monkey, COUNT_OF(sequences))]);
    } else {
        text_add_bytes(bytes, &letters[below(monkey, sizeof letters - 1)], 1);
    }
}

static bool act(const struct monkey *monkey)
{
    struct text bytes = {0};
    choose(monkey, &bytes);
    bool alive = drain(monkey, below(monkey, 50) ? below(monkey, 2) : 15);
    for (size_t sent = 0; alive && sent < bytes.length; alive = drain(monkey, 0))
        sent += (size_t)int_max(
            0, (int)write(monkey->terminal, bytes.data + sent, bytes.length - sent));
    text_free(&bytes);
    return alive;
}

int main(int count, char **words)
{
    if (count != 4 && count != 5)
        return 2;
    struct monkey monkey = {.system = count == 5};
    const int errors = dup(STDERR_FILENO);
    const pid_t child =
        forkpty(&monkey.terminal, NULL, NULL, &(struct winsize){.ws_row = 24, .ws_col = 80});
    if (child == 0) {
        dup2(errors, STDERR_FILENO);
        setenv("TERM", "xterm-256color", 1);
        execl(words[1], words[1], words[4], NULL);
        _exit(127);
    }
    alarm(1200); /* a hang fails the test */
    monkey.rng = random_stream(strtoull(words[2], NULL, 10), RANDOM_NOISE, 0);
    poll(&(struct pollfd){monkey.terminal, POLLIN, 0}, 1, -1);
    drain(&monkey, 500);
    fcntl(monkey.terminal, F_SETFL, O_NONBLOCK);
    long done = 0;
    while (done < strtol(words[3], NULL, 10) && act(&monkey))
        done++;
    drain(&monkey, 500);
    kill(child, SIGTERM);
    while (drain(&monkey, 100))
        continue;
    int status = 0;
    waitpid(child, &status, 0);
    gsl_rng_free(monkey.rng);
    if (WIFEXITED(status) && WEXITSTATUS(status) == 128 + SIGTERM)
        return 0;
    fprintf(stderr, "the explorer ended with wait status %d after %ld inputs\n", status, done);
    return 1;
}

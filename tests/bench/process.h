/* Times the real program, as a batch command and on a pseudo-terminal. */
#pragma once

struct cost {
    double seconds, megabytes;
};

/* The best of a few runs. `words` is split at blanks; `cores` of 0 leaves the affinity alone. */
struct cost process_cost(const char *program, const char *words, int cores);

struct response {
    double median, worst; /* from a key to the last byte of its frames */
    double worst_first;   /* to the first byte */
    double idle_share;    /* of a core, once it is at rest */
};

/* Presses each of `keys` in turn, several times over, after the keys of `setup`. */
struct response process_response(const char *program, const char *words, const char *setup,
                                 const char *keys);

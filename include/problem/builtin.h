/* The files of data/, embedded at build time. */
#pragma once

/* A data path that starts with this names an embedded file. */
#define BUILTIN_PREFIX "builtin:"
#define PROBLEM_ENDING ".pde"
#define LESSON_FOLDER "lessons/"
#define LESSON_ENDING ".lesson"

struct builtin {
    const char *path;  /* relative to data/ */
    const char *group; /* that lists show it under */
    const char *text;
};

/* In the order of data/index, ended by a null path. */
extern const struct builtin builtins[];

/* NULL if there is none. */
const struct builtin *builtin_find(const char *folder, const char *name, const char *ending);

struct notes;
/* Adds the names, without folder and ending, of the files that have this ending. */
void builtin_names(struct notes *names, const char *ending);

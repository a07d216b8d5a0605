/* The numerical posterior against the exact one, or against that of a much finer mesh. */
#pragma once

#include "infer/audit.h"
#include "infer/progress.h"
#include "solve/study.h"

enum { JOINT_SIDE = 64 };

enum version { VERSION_NUMERIC, VERSION_REFERENCE, VERSION_COUNT };

struct density {
    double *x, *y;
    int count;
};

struct posterior_version {
    double log_evidence; /* NaN after reweighting */
    double mean[LIMIT_UNKNOWNS], sd[LIMIT_UNKNOWNS];
    struct density marginal[LIMIT_UNKNOWNS];
    /* For two unknowns: the density at JOINT_SIDE² even points of the ranges, by rows. */
    double *joint;
};

struct comparison {
    const struct model *model;
    enum reference reference;
    int reference_cells;
    bool reweighted; /* from a run's draws, not by quadrature */
    bool final;      /* no sharper one will follow */
    struct posterior_version versions[VERSION_COUNT];
    double low[LIMIT_UNKNOWNS], high[LIMIT_UNKNOWNS]; /* where either posterior shows */

    double bayes_factor;       /* numeric over reference */
    double bayes_factor_error; /* Monte Carlo; NaN for quadrature */
    double abf;
    double estimate;    /* K, averaged over the numerical posterior */
    double eabf_bound;  /* b K / B, averaged likewise; infinite if the audit refutes K */
    struct audit audit; /* of the numerical predictions, against the reference */
    struct notes warnings;
};

struct comparison_request {
    const struct model *model;
    const double *data;
    const struct theta *guess; /* NULL for the explored values */
    bool brief;                /* one thread, and no finer than the Bayes factor needs */
    const struct cancel *cancel;
    /* May be NULL. It is handed each coarser result on the way, and must free it. */
    struct comparison_watcher *watcher;
    struct progress *progress; /* may be NULL */
};

struct comparison_watcher {
    void (*take)(struct comparison_watcher *watcher, struct comparison *comparison);
};

/* NULL on failure or if cancelled. */
struct comparison *comparison_new(const struct comparison_request *request, struct error *error);
void comparison_free(struct comparison *comparison);

/* One plain sentence on what the Bayes factor and the bound mean here. */
void comparison_explain(struct text *out, const struct comparison *comparison);

/* For the two methods. */
struct comparison *comparison_blank(const struct model *model);
void comparison_set_factor(struct comparison *comparison, double log_factor);
void comparison_set_audit(struct comparison *comparison, const struct audit *audit);
struct comparison *compare_by_quadrature(const struct comparison_request *request,
                                         struct error *error);
struct comparison *compare_by_reweighting(const struct comparison_request *request,
                                          struct error *error);

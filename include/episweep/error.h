/* How every fallible call reports failure. */
#ifndef EPISWEEP_ERROR_H
#define EPISWEEP_ERROR_H

#define ES_API __attribute__((visibility("default")))

#ifdef __cplusplus
extern "C" {
#endif

/* The values are the command line's exit statuses. */
typedef enum {
    ES_OK = 0,
    ES_ERR_FAILURE = 1, /* the machine let us down: memory, disk, compiler, MPI */
    ES_ERR_INPUT = 2,   /* a file or an argument is wrong */
    ES_STOPPED = 3      /* stopped early on request; the sweep can be resumed */
} es_status;

/* Shown as "sirs.yaml:4:13: unknown name 'gama'; did you mean 'gamma'?". */
typedef struct {
    char file[1024];    /* empty when no file is at fault */
    int line, column;   /* from 1; 0 when unknown */
    char message[2048]; /* cause and remedy; may run over several lines */
} es_error;

#ifdef __cplusplus
}
#endif
#endif

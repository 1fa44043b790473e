/* The /summary group. Its datasets are made with the file, so storing it changes no metadata. */
#ifndef ES_STORE_SUMMARY_H
#define ES_STORE_SUMMARY_H

#include "store/file.h"

enum { ES_WITNESSES = 3 };

/* docs/result-file.md gives the meanings. A sample index of -1 stands for none. */
typedef struct {
    int64_t done, failed, first_failed;
    int64_t statuses[ES_SET_STATUS_COUNT];
    int64_t regimes[ES_REGIME_COUNT];
    int64_t note_counts[ES_NOTE_COUNT];
    int64_t audit_checked, audit_disagreed, first_disagreed;
    double output_min[1 + ES_MAX_OUTPUTS], output_max[1 + ES_MAX_OUTPUTS];
    int64_t output_missing[1 + ES_MAX_OUTPUTS];
    int64_t verdicts[ES_MAX_CLAIMS][ES_VERDICT_COUNT];
    double agreement[ES_MAX_CLAIMS], agreement_low[ES_MAX_CLAIMS], agreement_high[ES_MAX_CLAIMS];
    int64_t witnesses[ES_MAX_CLAIMS][ES_WITNESSES];
    int64_t unconfirmed[ES_MAX_CLAIMS];
} es_summary;

/* Makes the empty group in a new file whose root scales exist. */
bool es_summary_create(hid_t file, const es_layout *layout);

/* Stores the summary and then marks the file as finished; NULL marks it as unfinished. */
es_status es_summary_write(const es_file *file, const es_summary *summary, es_error *err);
es_status es_summary_is_stored(const es_file *file, bool *stored, es_error *err);
es_status es_summary_read(const es_file *file, es_summary *summary, es_error *err);

#endif

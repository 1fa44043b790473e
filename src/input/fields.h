/* Reading typed values out of a document, with errors that point into the file. */
#ifndef ES_INPUT_FIELDS_H
#define ES_INPUT_FIELDS_H

#include "input/document.h"

#include <stdint.h>

#define ES_COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

/* An item for text that comes from elsewhere, such as an option; `label` heads its messages. */
es_item es_item_from_text(const char *label, const char *text);

/* Whether two keys are the same but for letter case and '_', '-' or ' ' between words. */
bool es_same_key(const char *a, const char *b);

/* Sorts a map's entries by key into `found`, with NULL for those absent or null, and refuses
 * other keys. */
es_status es_read_keys(const es_item *map, const char *const *keys, int count,
                       const es_item **found, es_error *err);
/* Accepts a map of at most `most` entries. A key with nothing after it is an empty map. */
es_status es_expect_map(const es_item *item, int most, es_error *err);
/* Accepts a scalar that is not empty. */
es_status es_expect_text(const es_item *item, es_error *err);

es_status es_read_choice(const es_item *item, const char *const *choices, int count, int *choice,
                         es_error *err);
es_status es_read_boolean(const es_item *item, bool *value, es_error *err);
/* A finite number or constant formula. */
es_status es_read_number(const es_item *item, double *value, es_error *err);
/* A whole number, as 1000000, 1e6, 1_000_000, 1,000,000 or 2^20. */
es_status es_read_whole(const es_item *item, uint64_t least, uint64_t most, uint64_t *value,
                        es_error *err);

/* Whether the comma between a list's item and the next could be a decimal comma. */
bool es_comma_in_number(const es_item *item);

typedef struct {
    double *values;
    int count;
} es_numbers;

/* A list of exactly `wanted` numbers, or of one or more if that is 0. */
es_status es_read_numbers(const es_item *item, int wanted, es_arena *arena, es_numbers *numbers,
                          es_error *err);

/* Accepts text that can name a dataset in a result file. */
es_status es_check_label(const char *label, es_place place, es_error *err);

#endif

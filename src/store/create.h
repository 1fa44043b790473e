/* Making a result file's metadata: attributes, scales and empty datasets. */
#ifndef ES_STORE_CREATE_H
#define ES_STORE_CREATE_H

#include "store/origin.h"

/* About how many bytes the file takes, uncompressed. */
double es_store_size(const es_layout *layout, uint64_t rows);

/* Writes a new file in which no row is done. `path` must not exist. */
es_status es_store_create(const char *path, const es_layout *layout, const es_origin *origin,
                          bool compress, es_error *err);

#endif

/* HDF5 calls that the store's files share. Each returns false, or a negative id, on failure. */
#ifndef ES_STORE_H5_H
#define ES_STORE_H5_H

#include "store/layout.h"

#include <hdf5.h>

/* Stops HDF5 from printing its error stack on the calling thread. */
void es_h5_silence(void);
/* Closes an id of any kind; one that failed to open gives false. */
bool es_h5_close(hid_t id);
/* A file access list without HDF5's own locks, which fail on some cluster file systems. */
hid_t es_h5_unlocked_access(void);
/* The cause of the failure just seen, from errno, which the caller cleared before. */
const char *es_h5_cause(void);

hid_t es_h5_cell_type(es_cell_type type);
/* Variable-length UTF-8; close it after use. */
hid_t es_h5_text_type(void);
/* A scalar for rank 0. */
hid_t es_h5_space(int rank, const uint64_t *shape);

/* Attributes. A count of 0 makes a scalar, and a NULL text makes none. */
bool es_h5_put(hid_t object, const char *name, hid_t type, uint64_t count, const void *values);
bool es_h5_put_text(hid_t object, const char *name, const char *text);
bool es_h5_put_count(hid_t object, const char *name, uint64_t count);
bool es_h5_put_number(hid_t object, const char *name, double number);
bool es_h5_get_count(hid_t object, const char *name, uint64_t *count);
bool es_h5_get_number(hid_t object, const char *name, double *number);
bool es_h5_get_text(hid_t object, const char *name, es_arena *arena, const char **text);

/* Reads a dataset of at most ES_MAX_PARAMETERS texts into `texts`, and ends them with NULL. */
bool es_h5_read_texts(hid_t file, const char *path, es_arena *arena, const char **texts);

/* Makes `scale`, a path in the same file, the dimension scale of one axis. */
bool es_h5_attach(hid_t dataset, unsigned axis, const char *scale);
/* Writes a dimension scale of `count` values, or of `count` texts; none if there are none. */
bool es_h5_make_scale(hid_t file, const char *path, hid_t type, int count, const void *values);
bool es_h5_make_text_scale(hid_t file, const char *path, int count, const char *const *texts);
/* Makes a group that keeps its links in order, unless it exists. */
bool es_h5_make_group(hid_t file, const char *path);
/* Makes a dataset whose space is set aside at once and not filled. `chunk_rows`, unless 0, makes
 * it chunked and compressed instead. */
hid_t es_h5_make_dataset(hid_t file, const char *path, hid_t type, int rank, const uint64_t *shape,
                         uint64_t chunk_rows);

#endif

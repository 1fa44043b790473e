#include "store/h5.h"

#include <errno.h>
#include <hdf5_hl.h>
#include <string.h>

void es_h5_silence(void)
{
    (void)H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

bool es_h5_close(hid_t id)
{
    return id >= 0 && H5Idec_ref(id) >= 0;
}

hid_t es_h5_unlocked_access(void)
{
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
    (void)H5Pset_file_locking(access, false, true);
#endif
    /* Sieving reads and rewrites the bytes around a small write, which may be another rank's. */
    (void)H5Pset_sieve_buf_size(access, 0);
    return access;
}

const char *es_h5_cause(void)
{
    return errno && errno != EAGAIN ? strerror(errno) : "HDF5 gave no cause; is the disk full?";
}

hid_t es_h5_cell_type(es_cell_type type)
{
    switch (type) {
    case ES_U8: return H5T_NATIVE_UINT8;
    case ES_U16: return H5T_NATIVE_UINT16;
    case ES_U32: return H5T_NATIVE_UINT32;
    case ES_I64: return H5T_NATIVE_INT64;
    default: return H5T_NATIVE_DOUBLE;
    }
}

hid_t es_h5_text_type(void)
{
    hid_t type = H5Tcopy(H5T_C_S1);
    if (H5Tset_size(type, H5T_VARIABLE) >= 0 && H5Tset_cset(type, H5T_CSET_UTF8) >= 0)
        return type;
    es_h5_close(type);
    return H5I_INVALID_HID;
}

hid_t es_h5_space(int rank, const uint64_t *shape)
{
    hsize_t lengths[ES_MAX_AXES];
    for (int axis = 0; axis < rank; axis++)
        lengths[axis] = shape[axis];
    return rank ? H5Screate_simple(rank, lengths, NULL) : H5Screate(H5S_SCALAR);
}

bool es_h5_put(hid_t object, const char *name, hid_t type, uint64_t count, const void *values)
{
    hid_t space = es_h5_space(count ? 1 : 0, &count);
    hid_t attribute = H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    bool ok = H5Awrite(attribute, type, values) >= 0;
    es_h5_close(space);
    return es_h5_close(attribute) && ok;
}

bool es_h5_put_text(hid_t object, const char *name, const char *text)
{
    hid_t type = es_h5_text_type();
    bool ok = !text || es_h5_put(object, name, type, 0, &text);
    es_h5_close(type);
    return ok;
}

bool es_h5_put_count(hid_t object, const char *name, uint64_t count)
{
    return es_h5_put(object, name, count > INT64_MAX ? H5T_NATIVE_UINT64 : H5T_NATIVE_INT64, 0,
                     &count);
}

bool es_h5_put_number(hid_t object, const char *name, double number)
{
    return es_h5_put(object, name, H5T_NATIVE_DOUBLE, 0, &number);
}

/* Releases the space. */
static hssize_t points_in(hid_t space)
{
    hssize_t points = H5Sget_simple_extent_npoints(space);
    es_h5_close(space);
    return points;
}

static bool get_scalar(hid_t object, const char *name, hid_t type, void *value)
{
    hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
    bool ok = points_in(H5Aget_space(attribute)) == 1 && H5Aread(attribute, type, value) >= 0;
    es_h5_close(attribute);
    return ok;
}

bool es_h5_get_count(hid_t object, const char *name, uint64_t *count)
{
    return get_scalar(object, name, H5T_NATIVE_UINT64, count);
}

bool es_h5_get_number(hid_t object, const char *name, double *number)
{
    return get_scalar(object, name, H5T_NATIVE_DOUBLE, number);
}

/* Moves a text that HDF5 allocated into the arena. */
static const char *adopt(es_arena *arena, char *text)
{
    const char *copy = es_arena_copy(arena, text ? text : "", text ? strlen(text) : 0);
    (void)H5free_memory(text);
    return copy;
}

bool es_h5_get_text(hid_t object, const char *name, es_arena *arena, const char **text)
{
    char *read = NULL;
    hid_t type = es_h5_text_type();
    *text = get_scalar(object, name, type, &read) ? adopt(arena, read) : NULL;
    es_h5_close(type);
    return *text != NULL;
}

bool es_h5_read_texts(hid_t file, const char *path, es_arena *arena, const char **texts)
{
    texts[0] = NULL;
    if (H5Lexists(file, path, H5P_DEFAULT) == 0)
        return true;
    char *read[ES_MAX_PARAMETERS] = {0};
    hid_t type = es_h5_text_type();
    hid_t dataset = H5Dopen2(file, path, H5P_DEFAULT);
    hssize_t count = points_in(H5Dget_space(dataset));
    bool ok = count >= 0 && count <= ES_MAX_PARAMETERS &&
              H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, read) >= 0;
    for (hssize_t i = 0; ok && i < count; i++) {
        texts[i] = adopt(arena, read[i]);
        texts[i + 1] = NULL;
    }
    es_h5_close(dataset);
    es_h5_close(type);
    return ok && !arena->failed;
}

bool es_h5_attach(hid_t dataset, unsigned axis, const char *scale)
{
    hid_t opened = H5Dopen2(dataset, scale, H5P_DEFAULT);
    bool ok = H5DSattach_scale(dataset, opened, axis) >= 0;
    return es_h5_close(opened) && ok;
}

bool es_h5_make_scale(hid_t file, const char *path, hid_t type, int count, const void *values)
{
    if (!count)
        return true;
    hid_t space = es_h5_space(1, &(uint64_t){(uint64_t)count});
    hid_t dataset = H5Dcreate2(file, path, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    bool ok = H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0 &&
              H5DSset_scale(dataset, strrchr(path, '/') + 1) >= 0;
    es_h5_close(space);
    return es_h5_close(dataset) && ok;
}

bool es_h5_make_text_scale(hid_t file, const char *path, int count, const char *const *texts)
{
    hid_t type = es_h5_text_type();
    bool ok = es_h5_make_scale(file, path, type, count, texts);
    es_h5_close(type);
    return ok;
}

bool es_h5_make_group(hid_t file, const char *path)
{
    if (H5Lexists(file, path, H5P_DEFAULT) > 0)
        return true;
    hid_t creation = H5Pcreate(H5P_GROUP_CREATE);
    bool ok =
        H5Pset_link_creation_order(creation, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED) >= 0 &&
        es_h5_close(H5Gcreate2(file, path, H5P_DEFAULT, creation, H5P_DEFAULT));
    es_h5_close(creation);
    return ok;
}

static bool set_storage(hid_t creation, int rank, const uint64_t *shape, uint64_t chunk_rows)
{
    if (!chunk_rows)
        return H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY) >= 0 &&
               H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER) >= 0;
    hsize_t chunk[ES_MAX_AXES] = {chunk_rows};
    for (int axis = 1; axis < rank; axis++)
        chunk[axis] = shape[axis];
    return H5Pset_chunk(creation, rank, chunk) >= 0 && H5Pset_shuffle(creation) >= 0 &&
           H5Pset_deflate(creation, 1) >= 0;
}

hid_t es_h5_make_dataset(hid_t file, const char *path, hid_t type, int rank, const uint64_t *shape,
                         uint64_t chunk_rows)
{
    hid_t space = es_h5_space(rank, shape);
    hid_t link = H5Pcreate(H5P_LINK_CREATE);
    hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    hid_t dataset = H5I_INVALID_HID;
    if (H5Pset_char_encoding(link, H5T_CSET_UTF8) >= 0 &&
        set_storage(creation, rank, shape, chunk_rows))
        dataset = H5Dcreate2(file, path, type, space, link, creation, H5P_DEFAULT);
    es_h5_close(creation);
    es_h5_close(link);
    es_h5_close(space);
    return dataset;
}

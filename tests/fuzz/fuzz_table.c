#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    es_decoded file;
    if (!decode(data, size, &file))
        return 0;
    es_error err = {0};
    es_job *job;
    insist(es_job_restore("{model: m, table: t}", fuzz_model, NULL, NULL, &job, &err) == ES_OK);
    if (accepted(es_read_table(job, "fuzz", &file, &err), &err))
        check_design(job);
    es_job_destroy(job);
    free(file.text);
    return 0;
}

/* Jobs are restored, not loaded, so that no path in the input is ever opened. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const columns[] = {"beta", NULL};
    es_decoded file;
    if (!decode(data, size, &file))
        return 0;
    es_error err = {0};
    es_job *job;
    if (accepted(es_job_restore(file.text, fuzz_model, columns, NULL, &job, &err), &err))
        check_design(job);
    es_job_destroy(job);
    free(file.text);
    return 0;
}

/* A run's progress, on stderr. */
#include "cli/sweeping.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BAR_WIDTH = 16 };

/* OpenMPI hands each rank a pipe, and passes what it reads on to mpirun's own stderr. */
static bool reaches_terminal(void)
{
    if (!getenv("OMPI_COMM_WORLD_RANK"))
        return isatty(STDERR_FILENO);
    char link[64];
    char device[64] = "";
    (void)snprintf(link, sizeof link, "/proc/%ld/fd/2", (long)getppid());
    return readlink(link, device, sizeof device - 1) > 0 && strncmp(device, "/dev/pts/", 9) == 0;
}

cli_progress cli_progress_start(void)
{
    const char *kind = getenv("TERM");
    bool terminal = reaches_terminal() && !(kind && strcmp(kind, "dumb") == 0);
    return (cli_progress){.terminal = terminal, .next = terminal ? 0.2 : 2};
}

static cli_short format_rate(double rate)
{
    cli_short out = cli_format_count((uint64_t)round(rate));
    if (rate < 10)
        (void)snprintf(out.text, sizeof out.text, "%.2g", rate);
    return out;
}

void cli_progress_show(cli_progress *display, const es_sweep_progress *progress)
{
    if (progress->seconds < display->next || !progress->rows)
        return;
    /* A log's lines grow further apart, so that a long run leaves a short log. */
    display->next = progress->seconds + (display->terminal ? 0.2 : fmin(progress->seconds, 300));
    uint64_t done = progress->computed + progress->kept;
    double share = (double)done / (double)progress->rows;
    double rate = (double)progress->computed / progress->seconds;
    char bar[BAR_WIDTH + 8] = "";
    if (display->terminal) {
        (void)snprintf(bar, sizeof bar, "\r[%*s] ", BAR_WIDTH, "");
        memset(bar + 2, '#', (size_t)(share * BAR_WIDTH));
    }
    (void)fprintf(stderr, "%s%3.0f%%  %s sets, %s a second, %s left%s", bar, floor(100 * share),
                  cli_format_count(done).text, format_rate(rate).text,
                  rate > 0 ? cli_format_duration((double)(progress->rows - done) / rate).text
                           : "unknown time",
                  display->terminal ? "\033[K" : "\n");
    display->drawn = display->terminal;
}

void cli_progress_clear(cli_progress *display)
{
    if (display->drawn)
        (void)fputs("\r\033[K", stderr);
    display->drawn = false;
}

void cli_progress_report(const es_sweep_progress *outcome)
{
    if (outcome->kept)
        (void)fprintf(stderr, "kept %s finished sets\n", cli_format_count(outcome->kept).text);
    (void)fprintf(
        stderr,
        "swept %s sets in %s (%s a second) on %d rank%s of %d thread%s; writing %.1f%%, summary "
        "%.1f%% of that time\n",
        cli_format_count(outcome->computed).text, cli_format_duration(outcome->seconds).text,
        format_rate((double)outcome->computed / outcome->seconds).text, outcome->ranks,
        outcome->ranks == 1 ? "" : "s", outcome->threads, outcome->threads == 1 ? "" : "s",
        100 * outcome->writing_seconds / outcome->seconds,
        100 * outcome->summary_seconds / outcome->seconds);
}

#include "sweep/dispatch.h"

enum { ASK, DELIVER, LEAVE };
enum { TAG_TO_ROOT, TAG_GRANT, TAG_BYTES };
enum { MESSAGE_WORDS = sizeof(es_message) / sizeof(uint64_t) };

es_dispatch es_dispatch_start(const es_team *team, uint64_t rows)
{
    return (es_dispatch){
        .team = team, .rows = rows, .present = team->ranks - 1, .listening = MPI_REQUEST_NULL};
}

/* A rank holds two ranges at a time, so a third of its fair share lets all end together. */
static es_range grant(es_dispatch *dispatch, uint64_t wanted, uint64_t least)
{
    uint64_t left = dispatch->stopping ? 0 : dispatch->rows - dispatch->next;
    uint64_t count = left / (3 * (uint64_t)dispatch->team->ranks) + 1;
    count = count < least ? least : count;
    count = count > wanted ? wanted : count;
    es_range range = {dispatch->next, count > left ? left : count};
    dispatch->next += range.count;
    return range;
}

static void tell_root(es_dispatch *dispatch, es_message message)
{
    message.stop = dispatch->stopping;
    message.computed = dispatch->computed;
    message.kept = dispatch->kept;
    dispatch->computed = dispatch->kept = 0;
    MPI_Send(&message, MESSAGE_WORDS, MPI_UINT64_T, 0, TAG_TO_ROOT, dispatch->team->comm);
}

/* Returns whether a message has come into the inbox. */
static bool listen_for(es_dispatch *dispatch, int source, int tag, int *sender)
{
    if (dispatch->listening == MPI_REQUEST_NULL)
        MPI_Irecv(&dispatch->inbox, MESSAGE_WORDS, MPI_UINT64_T, source, tag, dispatch->team->comm,
                  &dispatch->listening);
    int arrived = 0;
    MPI_Status status;
    MPI_Test(&dispatch->listening, &arrived, &status);
    if (arrived) {
        *sender = status.MPI_SOURCE;
        dispatch->stopping |= dispatch->inbox.stop != 0;
    }
    return arrived;
}

bool es_dispatch_take(es_dispatch *dispatch, uint64_t wanted, uint64_t least, es_range *range)
{
    if (dispatch->dry)
        return false;
    if (dispatch->team->rank == 0) {
        *range = grant(dispatch, wanted, least);
    } else {
        if (dispatch->listening == MPI_REQUEST_NULL)
            tell_root(dispatch, (es_message){.kind = ASK, .wanted = wanted, .least = least});
        if (!listen_for(dispatch, 0, TAG_GRANT, &(int){0}))
            return false;
        *range = dispatch->inbox.range;
    }
    dispatch->dry = range->count == 0;
    return !dispatch->dry;
}

bool es_dispatch_serve(es_dispatch *dispatch, es_range *range, int *sender)
{
    const es_message *message = &dispatch->inbox;
    while (dispatch->team->rank == 0 && dispatch->present > 0 &&
           listen_for(dispatch, MPI_ANY_SOURCE, TAG_TO_ROOT, sender)) {
        dispatch->computed += message->computed;
        dispatch->kept += message->kept;
        if (message->kind == DELIVER) {
            *range = message->range;
            return true;
        }
        if (message->kind == LEAVE) {
            dispatch->present--;
            continue;
        }
        es_message reply = {.stop = dispatch->stopping,
                            .range = grant(dispatch, message->wanted, message->least)};
        MPI_Send(&reply, MESSAGE_WORDS, MPI_UINT64_T, *sender, TAG_GRANT, dispatch->team->comm);
    }
    return false;
}

void es_dispatch_receive(const es_dispatch *dispatch, int sender, void *bytes, size_t length)
{
    MPI_Recv(bytes, (int)length, MPI_BYTE, sender, TAG_BYTES, dispatch->team->comm,
             MPI_STATUS_IGNORE);
}

void es_dispatch_deliver(es_dispatch *dispatch, es_range range, const void *bytes, size_t length)
{
    tell_root(dispatch, (es_message){.kind = DELIVER, .range = range});
    MPI_Request request;
    MPI_Isend(bytes, (int)length, MPI_BYTE, 0, TAG_BYTES, dispatch->team->comm, &request);
    es_await(&request);
}

bool es_dispatch_leave(es_dispatch *dispatch)
{
    if (dispatch->team->rank == 0)
        return dispatch->present == 0;
    tell_root(dispatch, (es_message){.kind = LEAVE});
    return true;
}

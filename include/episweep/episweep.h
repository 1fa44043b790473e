/* The whole public API. Only sweep.h needs MPI's header. */
#ifndef EPISWEEP_EPISWEEP_H
#define EPISWEEP_EPISWEEP_H

#include "episweep/classify.h"
#include "episweep/codes.h"
#include "episweep/error.h"
#include "episweep/model.h"
#include "episweep/sweep.h"

#endif

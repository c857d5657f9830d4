/* The helpers of the fdk-aac API that need no exported function, as sone's stand-in declares them. */
#ifndef GENERICSTDS_H
#define GENERICSTDS_H

#include "machine_type.h"

#define FDKmin(a, b) ((a) < (b) ? (a) : (b))
#define FDKmax(a, b) ((a) > (b) ? (a) : (b))

#endif

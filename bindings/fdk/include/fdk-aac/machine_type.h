/* The integer types of the fdk-aac API, as sone's stand-in declares them. */
#ifndef MACHINE_TYPE_H
#define MACHINE_TYPE_H

#include <stddef.h>

typedef signed char SCHAR;
typedef unsigned char UCHAR;
typedef short SHORT;
typedef unsigned short USHORT;
typedef int INT;
typedef unsigned int UINT;
typedef INT LONG;
typedef UINT ULONG;
typedef long long INT64;
typedef unsigned long long UINT64;

/** One value of PCM. Channels are always interleaved. */
typedef SHORT INT_PCM;
#define SAMPLE_BITS 16
#define WAV_BITS 16
#define SAMPLE_MAX ((INT_PCM)32767)
#define SAMPLE_MIN ((INT_PCM)-32768)

/** Marks the functions that the library exports. */
#ifdef __GNUC__
#define LINKSPEC_H __attribute__((visibility("default")))
#else
#define LINKSPEC_H
#endif

#endif

// All that the shell needs from the system. It includes no C library's headers, so that it builds
// for every target without that target's SDK.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef _WIN32
#define EXPORTED __declspec(dllexport)
#else
#define EXPORTED __attribute__((visibility("default")))
#endif

#define COUNT(array) (sizeof(array) / sizeof *(array))

void *calloc(size_t count, size_t size);
void free(void *memory);
void *memcpy(void *to, const void *from, size_t size);
int memcmp(const void *one, const void *other, size_t size);
int strcmp(const char *one, const char *other);
size_t strlen(const char *text);
double exp(double x);
double log(double x);

// These have the system provide every page now, and not on the audio thread.
void claim_memory(void *memory, size_t size);
void claim_code(void);

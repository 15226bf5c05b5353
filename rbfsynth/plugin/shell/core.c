#include "core.h"

#define DECLARE(name, suffix, arguments) int64_t rbfsynth_##name##suffix arguments;
#define NAME(name, suffix, arguments) rbfsynth_##name##suffix,

CORE_FUNCTIONS(DECLARE, _plain)
static const Core plain = {CORE_FUNCTIONS(NAME, _plain)};

#ifdef __x86_64__

#include <cpuid.h>

CORE_FUNCTIONS(DECLARE, _fast)
static const Core fast = {CORE_FUNCTIONS(NAME, _fast)};

static bool has_all(unsigned found, unsigned wanted) { return (found & wanted) == wanted; }

static bool system_keeps_wide_registers(void) {
    unsigned low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return has_all(low, 6);
}

// The builds are for the levels x86-64-v2 and v3.
const Core *best_core(void) {
    unsigned unused, basic = 0, newer = 0, extended = 0;
    __get_cpuid(1, &unused, &unused, &basic, &unused);
    __get_cpuid_count(7, 0, &unused, &newer, &unused, &unused);
    __get_cpuid(0x80000001, &unused, &unused, &extended, &unused);
    if (!has_all(basic, bit_SSE3 | bit_SSSE3 | bit_SSE4_1 | bit_SSE4_2 | bit_POPCNT)) return NULL;
    bool is_v3 = has_all(basic, bit_AVX | bit_FMA | bit_F16C | bit_MOVBE | bit_OSXSAVE) &&
                 has_all(newer, bit_AVX2 | bit_BMI | bit_BMI2) && has_all(extended, bit_LZCNT);
    return is_v3 && system_keeps_wide_registers() ? &fast : &plain;
}

#else

const Core *best_core(void) { return &plain; }

#endif
